"""From posteriors to word links."""

from ..arrays import Ragged, make_links


def choose_links(soft: Ragged, threshold: float) -> Ragged:
    """Keep the cells whose two posteriors average more than the threshold."""
    score = ((soft.rows["forward"] + soft.rows["backward"]) / 2).clip(max=1)
    links = make_links(soft.offsets, soft.rows["source"], soft.rows["target"], score)
    return links.where(score > threshold)
