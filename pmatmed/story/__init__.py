"""A run told as steps and sentences, and the lessons built on them."""
