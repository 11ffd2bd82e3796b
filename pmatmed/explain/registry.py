"""Each rounding's `Explainer`, under the name that rounding/variants.py gives its algorithm."""

from pmatmed.explain.explainer import Explainer
from pmatmed.explain.paper import explainer as paper
from pmatmed.explain.shrink import explainer as shrink
from pmatmed.rounding.variants import Variant

EXPLAINERS = {"paper": paper.EXPLAINER, "shrink": shrink.EXPLAINER}


def explainer_for(variant: Variant) -> Explainer:
    return EXPLAINERS[variant.algorithm]
