"""JupyterLab and Voilà on loopback, in Chromium. HAWKESLAB_BROWSER names another binary."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

NAMES = [os.environ.get("HAWKESLAB_BROWSER", "chromium"), "chromium-browser", "google-chrome"]
BROWSER = next(filter(None, map(shutil.which, NAMES)), None)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@contextmanager
def jupyterlab(folder):
    """Serve `folder`, and yield a function that gives a notebook's address."""
    port = free_port()
    token = secrets.token_hex()
    write_settings(folder / ".settings")
    environment = os.environ | {
        "JUPYTERLAB_SETTINGS_DIR": str(folder / ".settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(folder / ".workspaces"),
        "JUPYTER_TOKEN": token,
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
    }
    options = [
        f"--port={port}",
        "--ip=127.0.0.1",
        "--no-browser",
        "--ServerApp.port_retries=0",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--allow-root")
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=folder,
        env=environment,
        stderr=subprocess.DEVNULL,
    )
    try:
        wait_until_listening(server, port)
        yield lambda name: f"http://127.0.0.1:{port}/doc/tree/{name}?token={token}"
    finally:
        server.terminate()
        server.wait(30)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def write_settings(folder):
    settings = {
        # Keep every cell in the page, and not only those on screen.
        "notebook-extension/tracker": '{"windowingMode": "none"}',
        "apputils-extension/notification": '{"fetchNews": "false"}',
    }
    for name, text in settings.items():
        path = folder / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(text, encoding="utf-8")


def wait_until_listening(server, port, seconds=60):
    """Wait for up to so many seconds, or until the server has ended."""
    for _ in range(5 * seconds):
        with socket.socket() as probe:
            is_listening = probe.connect_ex(("127.0.0.1", port)) == 0
        if is_listening or server.poll() is not None:
            return
        time.sleep(0.2)


@contextmanager
def presenting(folder):
    """Run `hawkeslab course FOLDER --present`, and yield the address that it prints."""
    no_window = "import sys, webbrowser; webbrowser.open = str; from hawkeslab.cli import main"
    code = f"{no_window}; sys.exit(main())"
    command = [sys.executable, "-c", code, "course", str(folder), "--present"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


def cut_off(page):
    """Stop every request for another computer. Returns a list, which grows with their addresses."""
    stopped = []

    def is_away(address):
        return urlsplit(address).hostname not in ("127.0.0.1", None)

    def stop(route):
        stopped.append(route.request.url)
        route.abort()

    def note(websocket):
        if is_away(websocket.url):
            stopped.append(websocket.url)

    page.context.route(is_away, stop)
    page.on("websocket", note)
    return stopped


def open_page(driver, width=1366, height=768):
    """A laptop's screen, unless told otherwise."""
    browser = driver.chromium.launch(executable_path=BROWSER, args=QUIET)
    return browser.new_page(viewport={"width": width, "height": height})


def wait_until_idle(page, finished=False):
    """Wait for the kernel, and if asked, for every cell to have run."""
    page.wait_for_timeout(2000 if finished else 600)
    if finished:
        page.get_by_text("[*]:").first.wait_for(state="detached", timeout=900_000)
    page.get_by_text("| Idle").wait_for(timeout=300_000)
    page.wait_for_timeout(300)


def run_all_cells(page, address):
    page.goto(address)
    page.get_by_text("| Idle").wait_for(timeout=120_000)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator("#jp-mainmenu-run").get_by_text("Run All Cells", exact=True).click()
