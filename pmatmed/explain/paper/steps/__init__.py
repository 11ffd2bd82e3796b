"""The paper's steps in words, a file for each stage."""
