"""The HMM aligner: word links by agreement, and terms as contiguous states."""
