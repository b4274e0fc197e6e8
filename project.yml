title: "Train a depcomp pipeline on a UD treebank"
description: >
  `all` rebuilds the two bundled pipelines, with fixed seeds. `pipeline` trains on
  any treebank: set the variables `lang` and `treebank`, and `treebanks` if its files
  are in a folder of yours.

vars:
  # The folder with TREEBANK-ud-train.conllu, -dev and -test.
  treebanks: "assets"
  treebank: "zh_gsdsimp"
  lang: "zh"
  seed: 0
  # The percentage for `depcomp train --prune`.
  prune: 0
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
  bundled: [convert, train, bundle, evaluate, visualize, package]
  methods: [classic]

commands:
  # Of seeds 0 and 1, this one did better on the dev set.
  - name: zh
    help: "Rebuild the bundled Chinese pipeline"
    script:
      - "python -m spacy project run bundled . --vars.lang zh --vars.treebank zh_gsdsimp --vars.seed 1 --vars.prune 3 --vars.treebanks '${vars.treebanks}'"

  - name: en
    help: "Rebuild the bundled English pipeline"
    script:
      - "python -m spacy project run bundled . --vars.lang en --vars.treebank en_ewt --vars.prune 2 --vars.treebanks '${vars.treebanks}'"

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

  - name: bundle
    help: "Credit the pipeline's sources, and copy it into the package"
    script:
      - "python -m spacy_depcomp.training.bundle training/${vars.treebank}"
    deps: ["training/${vars.treebank}/depcomp"]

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
    help: "Train every preset, and rebuild the table in docs/methods.md"
    script:
      - "python benchmarks/classic.py '${vars.treebanks}' training/classic --docs docs/methods.md"
