"""Show decks with Voilà, which runs a deck's code when it is opened and keeps the sliders live."""

import os
import threading
import webbrowser
from pathlib import Path

from voila.app import Voila
from voila.execute import VoilaExecutor

OPTIONS = [
    "--template=deck",  # ours, in voila/templates/: Voilà's own fetch their styles from the network
    "--classic-tree",
    "--token",
    "--Voila.ip=127.0.0.1",
    "--Voila.log_level=ERROR",
    "--show_tracebacks=True",  # or else the lessons' warnings are dropped too
]


class Presenter(Voila):  # type: ignore[misc]
    def launch_browser(self) -> None:
        # Voilà's own version leaves the token out of the address.
        print(f"The decks are at {self.display_url}\nPress Ctrl+C here to stop.", flush=True)
        threading.Thread(target=webbrowser.open, args=[self.display_url], daemon=True).start()


def present(folder: Path) -> None:
    """Serve the decks in `folder` to this computer alone, until interrupted."""
    places = [str(Path(__file__).parent), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, places))
    # A slow cell prints in several pieces. This joins them, and is not among the options.
    VoilaExecutor.coalesce_streams = True
    Presenter.launch_instance([str(folder.resolve()), *OPTIONS])
