import json

import pytest

from nnd_widgets.panels.live import events


@pytest.fixture
def send():
    """Give a panel an event as the browser would, and get the frame that it then shows."""

    def send(panel, kind, **event):
        events.handle(panel, {"type": kind, "id": "test", "view": 0, **event})
        return json.loads(panel.plot.frame)

    return send
