"""Running a pretrained Hugging Face encoder. torch is imported only once one is loaded."""
