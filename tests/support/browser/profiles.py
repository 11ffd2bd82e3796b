"""Browser profiles, at the size of a projector."""


def new_profile(browser, **options):
    settings = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}
    return browser.new_context(**(settings | options))


class Profile:
    """A profile that many tests use in turn: a new one fetches and compiles everything again."""

    def __init__(self, browser, server, offline=False, **options):
        self.context = new_profile(browser, **options)
        # This tab keeps the profile's process alive between tests.
        self.idle_tab = self.context.new_page()
        self.idle_tab.goto(f"{server.url}/_stcore/health")
        self.context.set_offline(offline)

    def new_page(self, viewport=None, **media):
        page = self.context.new_page()
        if viewport:
            page.set_viewport_size(viewport)
        if media:
            page.emulate_media(**media)
        return page

    def empty(self):
        for page in self.context.pages:
            if page is not self.idle_tab:
                page.close()
        self.idle_tab.evaluate("localStorage.clear()")
