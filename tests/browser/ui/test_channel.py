"""When the tab may poll for a job's progress. The channel runs alone, on a fake clock."""

import pytest

from pmatmed.ui.bridge.components import UI_WEB

START = """async (source) => {
  const url = URL.createObjectURL(new Blob([source], {type: 'text/javascript'}));
  const {channel} = await import(url);
  const sent = [];
  const answer = (dialog) => {
    channel.answered({ack: 0, message_number: sent.length, answer_number: 1, busy: false, dialog});
    channel.resume();
  };
  Object.assign(window, {channel, sent, answer});
  Object.assign(channel, {to: 'server', post: (message) => sent.push(message)});
  channel.waiting.add({});
  answer(false);
}"""


@pytest.mark.parametrize("earlier_answer", [False, True])
@pytest.mark.parametrize("opens_after", [100, 600, 900])
def test_no_poll_follows_a_click_that_opens_a_dialog(browser, opens_after, earlier_answer):
    with browser.new_context() as context:
        page = context.new_page()
        page.clock.install(time=0)
        page.clock.pause_at(1000)
        page.evaluate(START, (UI_WEB / "bridge" / "channel.js").read_text(encoding="utf-8"))
        page.evaluate("channel.giveWay()")
        if earlier_answer:
            page.evaluate("answer(false)")
        page.clock.run_for(opens_after)
        page.evaluate("answer(true)")
        page.clock.run_for(3000)
        assert page.evaluate("sent.length") == 0
        page.evaluate("answer(false)")
        page.clock.run_for(500)
        assert page.evaluate("sent.length") == 1


def test_a_step_taken_while_a_change_of_page_waits_does_not_block_it(visit):
    user = visit("?sample=own-pair")
    user.settle()
    with user.unanswered():
        user.page.locator(".pm-surface").press("f")
        user.page.get_by_role("link", name="Challenge", exact=True).click()
        user.js("p.step(1)")
    user.expect_page("Challenge")
