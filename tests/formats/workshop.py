"""A small text in four languages: each of some terms in each of some sentences."""

LANGUAGES = "en", "de", "fr", "it"
# The singular and the plural in each language. All are feminine, so that one article fits.
TERMS = [
    ("pump/pumps", "Pumpe/Pumpen", "pompe/pompes", "pompa/pompe"),
    (
        "drain line/drain lines",
        "Ablaufleitung/Ablaufleitungen",
        "conduite de vidange/conduites de vidange",
        "linea di drenaggio/linee di drenaggio",
    ),
    ("chain/chains", "Kette/Ketten", "chaîne/chaînes", "catena/catene"),
    ("battery/batteries", "Batterie/Batterien", "batterie/batteries", "batteria/batterie"),
    ("lamp/lamps", "Lampe/Lampen", "lampe/lampes", "lampada/lampade"),
    ("washer/washers", "Scheibe/Scheiben", "rondelle/rondelles", "rondella/rondelle"),
]
SENTENCES = [
    ("Check the {0}.", "Prüfen Sie die {0}.", "Vérifiez la {0}.", "Controllate la {0}."),
    ("Replace the {1}.", "Ersetzen Sie die {1}.", "Remplacez les {1}.", "Sostituite le {1}."),
    ("The {0} is dirty.", "Die {0} ist schmutzig.", "La {0} est sale.", "La {0} è sporca."),
    ("Clean the {0}.", "Reinigen Sie die {0}.", "Nettoyez la {0}.", "Pulite la {0}."),
    ("The {1} are hot.", "Die {1} sind heiß.", "Les {1} sont chaudes.", "Le {1} sono calde."),
]
ROWS = [
    {
        lang: text.format(*forms.split("/"))
        for lang, text, forms in zip(LANGUAGES, sentence, term, strict=True)
    }
    for sentence in SENTENCES
    for term in TERMS
]


def pairs_of(source, target):
    return [(row[source], row[target]) for row in ROWS]


def entries_of(*languages):
    return {tuple(term[LANGUAGES.index(x)].split("/")[0] for x in languages) for term in TERMS}


def as_table(languages=LANGUAGES, rows=ROWS):
    lines = [languages, *([row.get(lang, "") for lang in languages] for row in rows)]
    return "".join("\t".join(cells) + "\n" for cells in lines)
