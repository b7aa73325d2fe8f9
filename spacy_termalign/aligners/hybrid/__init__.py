"""The hybrid aligner: K-vec and IBM Model 2, adjusted by linguistic evidence."""
