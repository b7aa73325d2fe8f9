title: "spacy-termalign"
description: "From a translation memory to a trained pipeline, a glossary and a review page."

vars:
  # A file or folder of pairs, in any format that termalign reads.
  memory: "assets/sample.tmx"
  source_lang: "en"
  target_lang: "de"
  aligner: "hmm"
  # More options, as in "--dictionary known.tsv" and "--review decisions.en-de.json".
  train_options: ""
  extract_options: ""
  # The package will be called en_termalign.
  name: "termalign"
  version: "1.0.0"

  # Public data. `spacy project assets --extra` fills the first two; or point them at your copy.
  # A folder with en_ewt-ud-{train,dev,test}.conllu, plain or gzipped.
  treebank: "assets/ewt"
  # A folder with LANG/dev.tsv and LANG/train.tsv from XL-WA.
  xlwa: "assets/data/words"
  xlwa_lang: "es"
  # A folder laid out as docs/figures.md describes.
  data: "assets/data"

directories: ["assets", "corpus", "training", "output", "metrics", "packages"]

assets:
  - dest: "assets/ewt/en_ewt-ud-train.conllu"
    url: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/543e826d61b26d0eed511e370a62058b8a791339/en_ewt-ud-train.conllu"
    description: "The train split of UD English EWT (CC BY-SA 4.0)."
    extra: true
  - dest: "assets/ewt/en_ewt-ud-dev.conllu"
    url: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/543e826d61b26d0eed511e370a62058b8a791339/en_ewt-ud-dev.conllu"
    description: "The dev split of UD English EWT (CC BY-SA 4.0)."
    extra: true
  - dest: "assets/ewt/en_ewt-ud-test.conllu"
    url: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/543e826d61b26d0eed511e370a62058b8a791339/en_ewt-ud-test.conllu"
    description: "The test split of UD English EWT (CC BY-SA 4.0)."
    extra: true
  - dest: "assets/data/words/${vars.xlwa_lang}/train.tsv"
    url: "https://raw.githubusercontent.com/SapienzaNLP/XL-WA/529c302cfab6b79467ab545e63d9b8cadcc76f01/data/${vars.xlwa_lang}/train.tsv"
    description: "The train split of XL-WA (CC BY-NC-SA 4.0)."
    extra: true
  - dest: "assets/data/words/${vars.xlwa_lang}/dev.tsv"
    url: "https://raw.githubusercontent.com/SapienzaNLP/XL-WA/529c302cfab6b79467ab545e63d9b8cadcc76f01/data/${vars.xlwa_lang}/dev.tsv"
    description: "The dev split of XL-WA (CC BY-NC-SA 4.0)."
    extra: true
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
  all: [train, extract]
  release: [train, package]
  evaluate: [align-xlwa, score-xlwa]
  tagger: [convert-treebank, train-tagger, bundle-tagger, evaluate-tagger]
  benchmark: [benchmark-accuracy, benchmark-methods, benchmark-units, benchmark-pdf, benchmark-encoder, benchmark-speed, benchmark-entry-points, benchmark-growth, benchmark-cluster]

commands:
  - name: train
    help: "Train a pipeline on the memory."
    script:
      - 'python -m spacy_termalign train "${vars.memory}" -s ${vars.source_lang} -t ${vars.target_lang} --aligner ${vars.aligner} ${vars.train_options} -o training/model'
    deps: ["${vars.memory}"]
    outputs: ["training/model"]

  - name: extract
    help: "Write the memory's glossary, and a page to review it on."
    script:
      - 'python -m spacy_termalign extract "${vars.memory}" --model training/model ${vars.extract_options} -o output/glossary.tbx -o output/glossary.csv -o output/review.html'
    deps: ["${vars.memory}", "training/model"]
    outputs: ["output/glossary.tbx", "output/glossary.csv", "output/review.html"]
    # A file that the options name, such as a review's decisions, may have changed.
    no_skip: true

  - name: package
    help: "Build a wheel of the trained pipeline. Needs the build package."
    script:
      - "python -m spacy package training/model packages --name ${vars.name} --version ${vars.version} --build wheel --force"
    deps: ["training/model"]
    outputs: ["packages"]

  - name: align-xlwa
    help: "Train on the text of XL-WA, and align it."
    script:
      - 'python -m spacy_termalign align "${vars.xlwa}/${vars.xlwa_lang}/dev.tsv" "${vars.xlwa}/${vars.xlwa_lang}/train.tsv" --columns 1,2 --tokenized -s en -t ${vars.xlwa_lang} --aligner ${vars.aligner} -o output/xlwa.${vars.xlwa_lang}.align'
    deps: ["${vars.xlwa}/${vars.xlwa_lang}"]
    outputs: ["output/xlwa.${vars.xlwa_lang}.align"]

  - name: score-xlwa
    help: "Score those links against the annotators'."
    script:
      - 'python -m spacy_termalign evaluate output/xlwa.${vars.xlwa_lang}.align "${vars.xlwa}/${vars.xlwa_lang}/dev.tsv" --partial'
      - 'python -m spacy_termalign evaluate output/xlwa.${vars.xlwa_lang}.align "${vars.xlwa}/${vars.xlwa_lang}/dev.tsv" --partial -o metrics/xlwa.${vars.xlwa_lang}.json'
    deps: ["output/xlwa.${vars.xlwa_lang}.align"]
    outputs: ["metrics/xlwa.${vars.xlwa_lang}.json"]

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

  - name: fit-morphology
    help: "Fit the analyser and the ranker on the treebanks. Run fit-models afterwards."
    script:
      - "python scripts/fit_morphology.py ${vars.data}"
    outputs: ["spacy_termalign/data/morphology"]
    no_skip: true

  - name: fit-models
    help: "Fit the weights of the six small models, and judge them on fields or languages left out."
    script:
      - "python scripts/fit_pair_model.py ${vars.data}"
      - "python scripts/fit_form_model.py ${vars.data}"
      - "python scripts/fit_models.py ${vars.data}"
      - "python scripts/fit_projection.py ${vars.data}"
    outputs:
      - "spacy_termalign/data/models/termhood.json"
      - "spacy_termalign/data/models/form.json"
      - "spacy_termalign/data/models/confidence.json"
      - "spacy_termalign/data/models/pair.json"
      - "spacy_termalign/data/models/span.json"
      - "spacy_termalign/data/models/point.json"
    no_skip: true

  - name: benchmark-accuracy
    help: "Measure accuracy, and then without each ingredient."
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

  - name: benchmark-pdf
    help: "Compare the pairs from Debian's manuals as PDF and as HTML. The script says how to get them."
    script:
      - "python benchmarks/pdf.py ${vars.data}/manuals"
    no_skip: true

  - name: benchmark-encoder
    help: "Measure what an encoder gains and costs, in about half an hour. Needs the [neural] extra."
    script:
      - "python benchmarks/encoder.py ${vars.data}"
      - "python benchmarks/learning.py ${vars.data}"
    no_skip: true

  - name: benchmark-speed
    help: "Time termalign, fast_align and eflomal, and our shortcuts through libraries. Needs the [bench] extra."
    script:
      - "python benchmarks/shortcuts.py ${vars.data}/glossary/help.en-de.tsv.gz"
      - "python benchmarks/speed.py ${vars.data}/glossary/help.en-de.tsv.gz"
    no_skip: true

  - name: benchmark-entry-points
    help: "Time every command and Python entry point beside align, in about seven minutes."
    script:
      - "python benchmarks/entry_points.py ${vars.data}/prose/tico.en-ru.tsv.gz --pairs 300 --phrase virus"
      - "python benchmarks/entry_points.py ${vars.data}/glossary/help.en-fr.tsv.gz --pairs 6000"
    no_skip: true

  - name: benchmark-growth
    help: "Measure time and memory up to a million pairs, in about half an hour."
    script:
      - "python benchmarks/growth.py ${vars.data}/glossary/help.en-de.tsv.gz 1 10 41"
    no_skip: true

  - name: benchmark-cluster
    help: "Compare time and memory on Dask with those on this machine alone, in a quarter of an hour. Needs the [dask] extra."
    script:
      - "python benchmarks/cluster.py ${vars.data}/glossary/help.en-de.tsv.gz 1 10"
    no_skip: true
