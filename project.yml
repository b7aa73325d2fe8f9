title: "spacy-termalign"
description: "Make a glossary from a translation memory, train the bundled tagger, or run the benchmarks."

vars:
  memory: "assets/sample.tmx"
  # A folder with en_ewt-ud-{train,dev,test}.conllu.gz from UD English EWT.
  treebank: "assets/ewt"
  # A folder of public data, laid out as docs/figures.md describes.
  data: "assets/data"

directories: ["assets", "corpus", "training", "output"]

assets:
  - dest: "assets/wordnet/domains.txt"
    url: "https://raw.githubusercontent.com/morungos/lifted-wordnet-domains/8e078dd49db4a1be17e36c2699771263c56e1b64/wordnet-domains-3.2-wordnet-3.0.txt"
    description: "WordNet Domains 3.2 by FBK (CC BY 3.0), mapped to WordNet 3.0."
    extra: true
  - dest: "assets/wordnet/wn-data-fra.tab"
    url: "https://raw.githubusercontent.com/omwn/omw-data/291d2c211b767ff10c17a7eea22d521577001ff6/wns/fra/wn-data-fra.tab"
    description: "The French wordnet of the Open Multilingual Wordnet (CeCILL-C)."
    extra: true
  - dest: "assets/wordnet/wn-data-ita.tab"
    url: "https://raw.githubusercontent.com/omwn/omw-data/291d2c211b767ff10c17a7eea22d521577001ff6/wns/ita/wn-data-ita.tab"
    description: "The Italian wordnet of the Open Multilingual Wordnet (CC BY 3.0)."
    extra: true
  - dest: "assets/wordnet/wn-data-nld.tab"
    url: "https://raw.githubusercontent.com/omwn/omw-data/291d2c211b767ff10c17a7eea22d521577001ff6/wns/nld/wn-data-nld.tab"
    description: "The Dutch wordnet of the Open Multilingual Wordnet (CC BY-SA 4.0)."
    extra: true
  - dest: "assets/wordnet/wn-data-por.tab"
    url: "https://raw.githubusercontent.com/omwn/omw-data/291d2c211b767ff10c17a7eea22d521577001ff6/wns/por/wn-data-por.tab"
    description: "The Portuguese wordnet of the Open Multilingual Wordnet (CC BY-SA)."
    extra: true

workflows:
  all: [extract]
  tagger: [convert-treebank, train-tagger, bundle-tagger, evaluate-tagger]
  benchmark: [benchmark-accuracy, benchmark-methods, benchmark-units, benchmark-encoder, benchmark-speed, benchmark-growth]

commands:
  - name: extract
    help: "Make a glossary of the translation memory."
    script:
      - "python -m spacy_termalign extract ${vars.memory} -o output/glossary.tbx -o output/glossary.csv"
    deps: ["${vars.memory}"]
    outputs: ["output/glossary.tbx", "output/glossary.csv"]

  - name: convert-treebank
    help: "Convert the treebank to spaCy's format."
    script:
      - "python scripts/convert_treebank.py ${vars.treebank} corpus"
    deps: ["${vars.treebank}"]
    outputs: ["corpus/train.spacy", "corpus/dev.spacy", "corpus/test.spacy"]

  - name: train-tagger
    help: "Train the English tagger, in about a quarter of an hour."
    script:
      - "python -m spacy train configs/tagger.cfg -o training/tagger --paths.train corpus/train.spacy --paths.dev corpus/dev.spacy"
    deps: ["configs/tagger.cfg", "corpus/train.spacy", "corpus/dev.spacy"]
    outputs: ["training/tagger/model-best"]

  - name: bundle-tagger
    help: "Copy the trained weights into the package."
    script:
      - "python scripts/bundle_tagger.py training/tagger/model-best spacy_termalign/data/tagger"
    deps: ["training/tagger/model-best"]
    outputs: ["spacy_termalign/data/tagger/weights.msgpack"]

  - name: evaluate-tagger
    help: "Score the installed package's tagger on the treebank's test split."
    script:
      - "python scripts/evaluate_tagger.py corpus/test.spacy"
    deps: ["corpus/test.spacy"]
    no_skip: true

  - name: benchmark-accuracy
    help: "Measure accuracy and calibration, and then without each ingredient."
    script:
      - "python benchmarks/accuracy.py ${vars.data}"
      - "python benchmarks/accuracy.py ${vars.data} --ablate"
    no_skip: true

  - name: benchmark-methods
    help: "Compare the aligners, decoders and features. Needs the [bench] extra."
    script:
      - "python benchmarks/methods.py ${vars.data}"
      - "python benchmarks/features.py ${vars.data}"
      - "python benchmarks/ranks.py ${vars.data}"
    no_skip: true

  - name: benchmark-units
    help: "Measure the alignment of sentences, clauses and keywords."
    script:
      - "python benchmarks/units.py ${vars.data}"
    no_skip: true

  - name: benchmark-encoder
    help: "Measure what an encoder gains and costs, in about half an hour. Needs the [neural] extra."
    script:
      - "python benchmarks/encoder.py ${vars.data}"
    no_skip: true

  - name: benchmark-speed
    help: "Time termalign, fast_align and eflomal. Needs the [bench] extra."
    script:
      - "python benchmarks/speed.py ${vars.data}/glossary/help.en-de.tsv.gz"
    no_skip: true

  - name: benchmark-growth
    help: "Measure time and memory up to a million pairs, in about half an hour."
    script:
      - "python benchmarks/growth.py ${vars.data}/glossary/help.en-de.tsv.gz 1 10 41"
    no_skip: true
