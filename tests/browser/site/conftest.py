import pytest

from tests.support.browser.profiles import new_profile
from tests.support.browser.visitor import Visitor


@pytest.fixture
def reader(browser):
    """Opens a tab in a new profile, with no app behind it. No page may err, or call outside."""
    made = []

    def reader(address, **options):
        made.append(user := Visitor(new_profile(browser, **options).new_page()))
        user.page.goto(address)
        return user

    yield reader
    for user in made:
        user.page.context.close()
    assert [fault for user in made for fault in user.faults] == []
