"""The channel between the server and a browser tab. ui/web/bridge is the browser's end."""
