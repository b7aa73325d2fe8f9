"""`Doc._.target` and `Doc._.alignment`: plain data on the Doc, and views of it."""

from spacy.tokens import Doc

from .storage import get_target, set_target
from .views import get_alignment

Doc.set_extension("target", getter=get_target, setter=set_target, force=True)
Doc.set_extension("alignment", getter=get_alignment, force=True)
