"""The pictures in docs/images, each taken by using the app in Chromium."""
