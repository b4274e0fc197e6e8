title: "Train a depcomp pipeline on a UD treebank"
description: >
  `all` is the recipe of the four bundled pipelines. `pipeline` trains a small one on
  any treebank, `transformer` an accurate one, and `distilled` both. For those three,
  set the variables `lang` and `treebank`, and `treebanks` if its files are in a folder
  of yours.

# The commands run in the clone, so install it in place: pip install -e ".[train,transformer]"
# No path may hold a space, since spaCy keeps a command's quotes on Windows.
vars:
  # The folder with TREEBANK-ud-train.conllu, -dev and -test.
  treebanks: "assets"
  # The folder with plain text for distillation, in a subfolder for each language.
  text: "assets/text"

  # For `all` only. Neither is downloaded, and nor is the text.
  # The folder with en_gum_open-ud-train.conllu. That joins the training documents of the
  # genres academic, bio, court, interview, news and voyage, from amir-zeldes/gum at 72ce5ac.
  gum: "assets"
  # Model-labelled subjects of Chinese clauses; spacy_depcomp/training/subjects.py has the format.
  subjects: "assets/subjects-train.jsonl"

  # For `pipeline`, `transformer` and `distilled` only.
  treebank: "zh_gsdsimp"
  lang: "zh"
  seed: 0
  # The percentage for `depcomp train --prune`.
  prune: 0
  encoder: "FacebookAI/xlm-roberta-base"
  max_words: 1000000
  epochs: 6

  zh_release: "https://raw.githubusercontent.com/UniversalDependencies/UD_Chinese-GSDSimp/r2.12"
  en_release: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.16"
  la_release: "https://raw.githubusercontent.com/UniversalDependencies/UD_Latin-Perseus/ab43a14"

directories: ["assets", "corpus", "training", "metrics", "packages"]

assets:
  # No checksum is known: the bundled pipelines learned from a copy that was rebuilt
  # from a DocBin of this release, with the same trees but no XPOS.
  - dest: "assets/zh_gsdsimp-ud-train.conllu"
    url: "${vars.zh_release}/zh_gsdsimp-ud-train.conllu"
  - dest: "assets/zh_gsdsimp-ud-dev.conllu"
    url: "${vars.zh_release}/zh_gsdsimp-ud-dev.conllu"
    checksum: "e1b9082bb21e66db6caa9295002c4844"
  - dest: "assets/zh_gsdsimp-ud-test.conllu"
    url: "${vars.zh_release}/zh_gsdsimp-ud-test.conllu"
    checksum: "0cdfaa37ba3f527b621e36bc23bc24a2"
  - dest: "assets/en_ewt-ud-train.conllu"
    url: "${vars.en_release}/en_ewt-ud-train.conllu"
    checksum: "fa9865539033efcf99ea90f8b93d6646"
  - dest: "assets/en_ewt-ud-dev.conllu"
    url: "${vars.en_release}/en_ewt-ud-dev.conllu"
    checksum: "cb1da95ff28a449cb9bc286c922e15e1"
  - dest: "assets/en_ewt-ud-test.conllu"
    url: "${vars.en_release}/en_ewt-ud-test.conllu"
    checksum: "01630da0129f8600ef761dbcfd18b9e2"
  # For `methods` only (`assets --extra`). CC BY-NC-SA, so no model of it is shipped.
  - dest: "assets/la_perseus-ud-train.conllu"
    url: "${vars.la_release}/la_perseus-ud-train.conllu"
    checksum: "17fa33c8f50c7fc2964c0db38af45d8f"
    extra: true
  - dest: "assets/la_perseus-ud-test.conllu"
    url: "${vars.la_release}/la_perseus-ud-test.conllu"
    checksum: "942ce5da02e012d840df1c31c6538049"
    extra: true

workflows:
  all: [zh-teacher, zh-student, zh-self-training, zh-bundle, en-corpus, en-teacher, en-student, en-bundle]
  pipeline: [convert, train, evaluate, visualize, package]
  transformer: [train-transformer, evaluate-transformer]
  distilled: [convert, train-transformer, distil, evaluate, visualize, package]
  methods: [classic]

commands:
  # A step that changes a saved pipeline is in the command that trains it. In a command
  # of its own, it would make that training look out of date.
  - name: zh-teacher
    help: "Train zh_trf, and teach it parts and subjects"
    script:
      - "python -m spacy_depcomp train ${vars.treebanks}/zh_gsdsimp-ud-train.conllu ${vars.treebanks}/zh_gsdsimp-ud-dev.conllu --lang zh --encoder google-bert/bert-base-chinese -o training/zh_trf"
      - "python -m spacy_depcomp.training.parts training/zh_trf 330000 ${vars.text}/zh"
      - "python -m spacy_depcomp.training.subjects training/zh_trf ${vars.subjects}"
    deps:
      - "${vars.treebanks}/zh_gsdsimp-ud-train.conllu"
      - "${vars.treebanks}/zh_gsdsimp-ud-dev.conllu"
      - "${vars.text}/zh"
      - "${vars.subjects}"
      - "configs/zh_trf.cfg"
    outputs:
      - "training/zh_trf/depcomp"

  - name: zh-student
    help: "Distil zh from zh_trf, and teach it subjects"
    script:
      - "python -m spacy_depcomp distil ${vars.text}/zh --input lines --teacher training/zh_trf --from-scratch --gold ${vars.treebanks}/zh_gsdsimp-ud-train.conllu --dev ${vars.treebanks}/zh_gsdsimp-ud-dev.conllu --labels corpus/labels-zh --epochs 4 --prune 2 -o training/zh"
      - "python -m spacy_depcomp.training.subjects training/zh ${vars.subjects}"
    deps:
      - "training/zh_trf/depcomp"
      - "${vars.treebanks}/zh_gsdsimp-ud-train.conllu"
      - "${vars.treebanks}/zh_gsdsimp-ud-dev.conllu"
      - "${vars.text}/zh"
      - "${vars.subjects}"
      - "configs/zh.cfg"
    outputs:
      - "training/zh/depcomp"

  - name: zh-self-training
    help: "Train zh_trf a little on its own parses, and teach it parts and subjects again"
    script:
      - "python -m spacy_depcomp.training.self_training training/zh_trf corpus/labels-zh ${vars.treebanks}/zh_gsdsimp-ud-train.conllu ${vars.treebanks}/zh_gsdsimp-ud-dev.conllu training/zh_self_trained"
      - "python -m spacy_depcomp.training.parts training/zh_self_trained 330000 ${vars.text}/zh"
      - "python -m spacy_depcomp.training.subjects training/zh_self_trained ${vars.subjects}"
    deps:
      - "training/zh_trf/depcomp"
      - "${vars.text}/zh"
      - "${vars.subjects}"
    outputs:
      - "training/zh_self_trained/depcomp"

  - name: zh-bundle
    help: "Credit the Chinese pipelines' sources, and copy them into the package"
    script:
      - "python -m spacy_depcomp.training.bundle zh_trf training/zh_self_trained"
      - "python -m spacy_depcomp.training.bundle zh training/zh"
    deps:
      - "training/zh_self_trained/depcomp"
      - "training/zh/depcomp"
    outputs:
      - "spacy_depcomp/pretrained/zh_trf/depcomp"
      - "spacy_depcomp/pretrained/zh/depcomp"

  - name: en-corpus
    help: "Join the training files of EWT and GUM"
    script:
      - "python -m spacy_depcomp convert ${vars.treebanks}/en_ewt-ud-train.conllu ${vars.gum}/en_gum_open-ud-train.conllu -o corpus/en-train.conllu"
    deps:
      - "${vars.treebanks}/en_ewt-ud-train.conllu"
      - "${vars.gum}/en_gum_open-ud-train.conllu"
    outputs:
      - "corpus/en-train.conllu"

  - name: en-teacher
    help: "Train en_trf on both treebanks, and then a little on EWT alone"
    script:
      - "python -m spacy_depcomp train corpus/en-train.conllu ${vars.treebanks}/en_ewt-ud-dev.conllu --lang en --encoder FacebookAI/roberta-base -o training/en_trf_both"
      - "python -m spacy_depcomp train ${vars.treebanks}/en_ewt-ud-train.conllu ${vars.treebanks}/en_ewt-ud-dev.conllu --lang en --config configs/en_trf_tuning.cfg --set training.max_steps=680 -o training/en_trf"
    deps:
      - "corpus/en-train.conllu"
      - "${vars.treebanks}/en_ewt-ud-dev.conllu"
      - "configs/en_trf.cfg"
    outputs:
      - "training/en_trf/depcomp"

  - name: en-student
    help: "Distil en from en_trf"
    script:
      - "python -m spacy_depcomp distil ${vars.text}/en --input lines --teacher training/en_trf --from-scratch --gold ${vars.treebanks}/en_ewt-ud-train.conllu --dev ${vars.treebanks}/en_ewt-ud-dev.conllu --labels corpus/labels-en --epochs 7 --prune 2.5 -o training/en"
    deps:
      - "training/en_trf/depcomp"
      - "${vars.treebanks}/en_ewt-ud-train.conllu"
      - "${vars.treebanks}/en_ewt-ud-dev.conllu"
      - "${vars.text}/en"
      - "configs/en.cfg"
    outputs:
      - "training/en/depcomp"

  - name: en-bundle
    help: "Credit the English pipelines' sources, and copy them into the package"
    script:
      - "python -m spacy_depcomp.training.bundle en_trf training/en_trf"
      - "python -m spacy_depcomp.training.bundle en training/en"
    deps:
      - "training/en_trf/depcomp"
      - "training/en/depcomp"
    outputs:
      - "spacy_depcomp/pretrained/en_trf/depcomp"
      - "spacy_depcomp/pretrained/en/depcomp"

  - name: convert
    help: "Check the treebank, and write it as DocBins for spaCy's own commands"
    script:
      - "python -m spacy_depcomp convert ${vars.treebanks}/${vars.treebank}-ud-train.conllu -o corpus/${vars.treebank}/train.spacy"
      - "python -m spacy_depcomp convert ${vars.treebanks}/${vars.treebank}-ud-dev.conllu -o corpus/${vars.treebank}/dev.spacy"
      - "python -m spacy_depcomp convert ${vars.treebanks}/${vars.treebank}-ud-test.conllu -o corpus/${vars.treebank}/test.spacy"
    deps:
      - "${vars.treebanks}/${vars.treebank}-ud-train.conllu"
      - "${vars.treebanks}/${vars.treebank}-ud-dev.conllu"
      - "${vars.treebanks}/${vars.treebank}-ud-test.conllu"
    outputs:
      - "corpus/${vars.treebank}/train.spacy"
      - "corpus/${vars.treebank}/dev.spacy"
      - "corpus/${vars.treebank}/test.spacy"

  # From CoNLL-U, since a DocBin does not keep the paragraphs.
  - name: train
    help: "Train the pipeline, and calibrate it on the dev set"
    script:
      - "python -m spacy_depcomp train ${vars.treebanks}/${vars.treebank}-ud-train.conllu ${vars.treebanks}/${vars.treebank}-ud-dev.conllu --lang ${vars.lang} -o training/${vars.treebank} --set system.seed=${vars.seed} --prune ${vars.prune}"
    deps:
      - "${vars.treebanks}/${vars.treebank}-ud-train.conllu"
      - "${vars.treebanks}/${vars.treebank}-ud-dev.conllu"
      - "configs"
    outputs: ["training/${vars.treebank}/depcomp"]

  - name: train-transformer
    help: "Train a pipeline on a pretrained encoder"
    script:
      - "python -m spacy_depcomp train ${vars.treebanks}/${vars.treebank}-ud-train.conllu ${vars.treebanks}/${vars.treebank}-ud-dev.conllu --lang ${vars.lang} --encoder ${vars.encoder} -o training/${vars.treebank}_trf --set system.seed=${vars.seed}"
    deps:
      - "${vars.treebanks}/${vars.treebank}-ud-train.conllu"
      - "${vars.treebanks}/${vars.treebank}-ud-dev.conllu"
      - "configs"
    outputs: ["training/${vars.treebank}_trf/depcomp"]

  - name: evaluate-transformer
    help: "Score it on the test set, as udeval does"
    script:
      - "python benchmarks/accuracy.py training/${vars.treebank}_trf ${vars.treebanks}/${vars.treebank}-ud-test.conllu --write metrics/${vars.treebank}_trf"
    deps: ["training/${vars.treebank}_trf/depcomp"]
    outputs: ["metrics/${vars.treebank}_trf/eisner.conllu"]

  - name: distil
    help: "Train a small pipeline on the treebank, and on text that the transformer labels"
    script:
      - "python -m spacy_depcomp distil ${vars.text}/${vars.lang} --input lines --teacher training/${vars.treebank}_trf --from-scratch --gold ${vars.treebanks}/${vars.treebank}-ud-train.conllu --dev ${vars.treebanks}/${vars.treebank}-ud-dev.conllu --labels corpus/labels-${vars.lang} --max-words ${vars.max_words} --epochs ${vars.epochs} --prune ${vars.prune} -o training/${vars.treebank}"
    deps: ["training/${vars.treebank}_trf/depcomp", "${vars.text}/${vars.lang}"]
    outputs: ["training/${vars.treebank}/depcomp"]

  - name: evaluate
    help: "Score the test set, as udeval does and as spaCy does"
    script:
      - "python benchmarks/accuracy.py training/${vars.treebank} ${vars.treebanks}/${vars.treebank}-ud-test.conllu --write metrics/${vars.treebank}"
      - "python -m spacy evaluate training/${vars.treebank} corpus/${vars.treebank}/test.spacy --output metrics/${vars.treebank}/spacy.json"
    deps: ["training/${vars.treebank}/depcomp", "corpus/${vars.treebank}/test.spacy"]
    outputs: ["metrics/${vars.treebank}/eisner.conllu"]

  - name: visualize
    help: "Write a report with plots, and the worst parses drawn"
    script:
      - "python -m spacy_depcomp evaluate ${vars.treebanks}/${vars.treebank}-ud-test.conllu metrics/${vars.treebank}/eisner.conllu --html metrics/${vars.treebank}/report.html"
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
      - "python benchmarks/classic.py ${vars.treebanks} training/classic --docs docs/figures.md"
