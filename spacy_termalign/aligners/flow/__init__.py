"""The aligner of Gaussier (1998): words and terms as minimum-cost flows."""
