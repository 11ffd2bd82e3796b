"""The course as a static site, which is also a SCORM package. See docs/teaching.md."""
