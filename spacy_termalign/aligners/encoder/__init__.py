"""From the vectors of a pretrained encoder to evidence for the aligners."""
