"""Show decks with Voilà, which runs a deck's code when it is opened and keeps the sliders live."""

import os
import secrets
import threading
import webbrowser
from pathlib import Path

from voila.app import Voila
from voila.execute import VoilaExecutor

OPTIONS = [
    # Voilà's own templates fetch their styles from the network. Ours is in voila/templates/.
    "--template=deck",
    "--classic-tree",
    "--Voila.ip=127.0.0.1",
    "--Voila.log_level=ERROR",
    "--show_tracebacks=True",  # without this, Voilà drops the lessons' warnings too
]


class Presenter(Voila):  # type: ignore[misc]
    """Voilà's server, changed to open the browser at an address that includes the token."""

    def launch_browser(self) -> None:
        address = f"{self.connection_url}?token={self.identity_provider.token}"
        print(f"The decks are at {address}\nPress Ctrl+C here to stop.", flush=True)
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()


def present(folder: Path) -> None:
    """Serve the decks in `folder` to this computer alone, until interrupted."""
    template_folders = [str(Path(__file__).parent)]
    if os.environ.get("JUPYTER_PATH"):
        template_folders.append(os.environ["JUPYTER_PATH"])
    os.environ["JUPYTER_PATH"] = os.pathsep.join(template_folders)
    # A slow cell prints in several pieces. This setting joins them, and Voilà has no flag for it.
    VoilaExecutor.coalesce_streams = True
    # The token is printed, so it must be a new one, and not one from the user's Jupyter settings.
    token = secrets.token_hex(24)
    Presenter.launch_instance([str(folder.resolve()), f"--Voila.token={token}", *OPTIONS])
