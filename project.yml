title: "Train a depcomp pipeline on a UD treebank"
description: >
  `all` rebuilds the four bundled pipelines, with fixed seeds. `pipeline` trains a
  small one on any treebank, `transformer` an accurate one, and `distilled` both. Set
  the variables `lang` and `treebank`, and `treebanks` if its files are in a folder of
  yours.

vars:
  # The folder with TREEBANK-ud-train.conllu, -dev and -test.
  treebanks: "assets"
  treebank: "zh_gsdsimp"
  lang: "zh"
  seed: 0
  # The percentage for `depcomp train --prune`.
  prune: 0
  encoder: "FacebookAI/xlm-roberta-base"
  # The folder with plain text for distillation, in a subfolder for each language.
  text: "assets/text"
  max_words: 1000000
  epochs: 6
  zh_release: "https://raw.githubusercontent.com/UniversalDependencies/UD_Chinese-GSDSimp/r2.12"
  en_release: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.16"
  la_release: "https://raw.githubusercontent.com/UniversalDependencies/UD_Latin-Perseus/ab43a14"

directories: ["assets", "corpus", "training", "metrics", "packages"]

assets:
  - dest: "assets/zh_gsdsimp-ud-train.conllu"
    url: "${vars.zh_release}/zh_gsdsimp-ud-train.conllu"
  - dest: "assets/zh_gsdsimp-ud-dev.conllu"
    url: "${vars.zh_release}/zh_gsdsimp-ud-dev.conllu"
  - dest: "assets/zh_gsdsimp-ud-test.conllu"
    url: "${vars.zh_release}/zh_gsdsimp-ud-test.conllu"
  - dest: "assets/en_ewt-ud-train.conllu"
    url: "${vars.en_release}/en_ewt-ud-train.conllu"
  - dest: "assets/en_ewt-ud-dev.conllu"
    url: "${vars.en_release}/en_ewt-ud-dev.conllu"
  - dest: "assets/en_ewt-ud-test.conllu"
    url: "${vars.en_release}/en_ewt-ud-test.conllu"
  # For `methods` only (`assets --extra`). CC BY-NC-SA, so no model of it is shipped.
  - dest: "assets/la_perseus-ud-train.conllu"
    url: "${vars.la_release}/la_perseus-ud-train.conllu"
    extra: true
  - dest: "assets/la_perseus-ud-test.conllu"
    url: "${vars.la_release}/la_perseus-ud-test.conllu"
    extra: true

workflows:
  all: [zh, en]
  pipeline: [convert, train, evaluate, visualize, package]
  transformer: [train-transformer, evaluate-transformer]
  distilled: [convert, train-transformer, distil, evaluate, visualize, package]
  bundled: [convert, train-transformer, distil, bundle, evaluate, visualize, package]
  methods: [classic]

commands:
  - name: zh
    help: "Rebuild both bundled Chinese pipelines"
    script:
      - "python -m spacy project run bundled . --vars.lang zh --vars.treebank zh_gsdsimp --vars.max_words 3400000 --vars.epochs 6 --vars.prune 2 --vars.encoder google-bert/bert-base-multilingual-cased --vars.treebanks '${vars.treebanks}' --vars.text '${vars.text}'"

  - name: en
    help: "Rebuild both bundled English pipelines"
    script:
      - "python -m spacy project run bundled . --vars.lang en --vars.treebank en_ewt --vars.max_words 910000 --vars.epochs 9 --vars.prune 1.5 --vars.encoder FacebookAI/roberta-base --vars.treebanks '${vars.treebanks}' --vars.text '${vars.text}'"

  - name: convert
    help: "Check the treebank, and write it as DocBins for spaCy's own commands"
    script:
      - "python -m spacy_depcomp convert '${vars.treebanks}/${vars.treebank}-ud-train.conllu' -o corpus/${vars.treebank}/train.spacy"
      - "python -m spacy_depcomp convert '${vars.treebanks}/${vars.treebank}-ud-dev.conllu' -o corpus/${vars.treebank}/dev.spacy"
      - "python -m spacy_depcomp convert '${vars.treebanks}/${vars.treebank}-ud-test.conllu' -o corpus/${vars.treebank}/test.spacy"
    deps:
      - "${vars.treebanks}/${vars.treebank}-ud-train.conllu"
      - "${vars.treebanks}/${vars.treebank}-ud-dev.conllu"
      - "${vars.treebanks}/${vars.treebank}-ud-test.conllu"
    outputs: ["corpus/${vars.treebank}"]

  # From CoNLL-U, since a DocBin does not keep the paragraphs.
  - name: train
    help: "Train the pipeline, and calibrate it on the dev set"
    script:
      - "python -m spacy_depcomp train '${vars.treebanks}/${vars.treebank}-ud-train.conllu' '${vars.treebanks}/${vars.treebank}-ud-dev.conllu' --lang ${vars.lang} -o training/${vars.treebank} --set system.seed=${vars.seed} --prune ${vars.prune}"
    deps:
      - "${vars.treebanks}/${vars.treebank}-ud-train.conllu"
      - "${vars.treebanks}/${vars.treebank}-ud-dev.conllu"
      - "configs"
    outputs: ["training/${vars.treebank}/depcomp"]

  - name: train-transformer
    help: "Train a pipeline on a pretrained encoder"
    script:
      - "python -m spacy_depcomp train '${vars.treebanks}/${vars.treebank}-ud-train.conllu' '${vars.treebanks}/${vars.treebank}-ud-dev.conllu' --lang ${vars.lang} --encoder '${vars.encoder}' -o training/${vars.treebank}_trf --set system.seed=${vars.seed}"
    deps:
      - "${vars.treebanks}/${vars.treebank}-ud-train.conllu"
      - "${vars.treebanks}/${vars.treebank}-ud-dev.conllu"
      - "configs"
    outputs: ["training/${vars.treebank}_trf/depcomp"]

  - name: evaluate-transformer
    help: "Score it on the test set, as udeval does"
    script:
      - "python benchmarks/accuracy.py training/${vars.treebank}_trf '${vars.treebanks}/${vars.treebank}-ud-test.conllu' --write metrics/${vars.treebank}_trf"
    deps: ["training/${vars.treebank}_trf/depcomp"]
    outputs: ["metrics/${vars.treebank}_trf/eisner.conllu"]

  - name: distil
    help: "Train a small pipeline on the treebank, and on text that the transformer labels"
    script:
      - "python -m spacy_depcomp distil '${vars.text}/${vars.lang}' --input lines --teacher training/${vars.treebank}_trf --from-scratch --gold '${vars.treebanks}/${vars.treebank}-ud-train.conllu' --dev '${vars.treebanks}/${vars.treebank}-ud-dev.conllu' --labels corpus/labels-${vars.lang} --max-words ${vars.max_words} --epochs ${vars.epochs} --prune ${vars.prune} -o training/${vars.treebank}"
    deps: ["training/${vars.treebank}_trf/depcomp", "${vars.text}/${vars.lang}"]
    outputs: ["training/${vars.treebank}/depcomp"]

  - name: bundle
    help: "Credit both pipelines' sources, and copy them into the package"
    script:
      - "python -m spacy_depcomp.training.bundle ${vars.lang}_trf training/${vars.treebank}_trf"
      - "python -m spacy_depcomp.training.bundle ${vars.lang} training/${vars.treebank}"
    deps: ["training/${vars.treebank}_trf/depcomp", "training/${vars.treebank}/depcomp"]

  - name: evaluate
    help: "Score the test set, as udeval does and as spaCy does"
    script:
      - "python benchmarks/accuracy.py training/${vars.treebank} '${vars.treebanks}/${vars.treebank}-ud-test.conllu' --write metrics/${vars.treebank}"
      - "python -m spacy evaluate training/${vars.treebank} corpus/${vars.treebank}/test.spacy --output metrics/${vars.treebank}/spacy.json"
    deps: ["training/${vars.treebank}/depcomp", "corpus/${vars.treebank}/test.spacy"]
    outputs: ["metrics/${vars.treebank}/eisner.conllu"]

  - name: visualize
    help: "Write a report with plots, and the worst parses drawn"
    script:
      - "python -m spacy_depcomp evaluate '${vars.treebanks}/${vars.treebank}-ud-test.conllu' metrics/${vars.treebank}/eisner.conllu --html metrics/${vars.treebank}/report.html"
    deps: ["metrics/${vars.treebank}/eisner.conllu"]
    outputs: ["metrics/${vars.treebank}/report.html"]

  - name: package
    help: "Build an installable package of the pipeline"
    script:
      - "python -m spacy package training/${vars.treebank} packages --name depcomp_${vars.treebank} --force"
    deps: ["training/${vars.treebank}/depcomp"]

  - name: classic
    help: "Train every preset, and rebuild their table in docs/figures.md"
    script:
      - "python benchmarks/classic.py '${vars.treebanks}' training/classic --docs docs/figures.md"
