"""The one change that `nnd lab` makes to the Jupyter server."""

from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Sends each kernel message at once.

    With Nagle's algorithm, which is on by default, a reply waits about 40 ms for company, and no
    panel can pass 20 pictures a second.
    """

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()
