"""The teacher's secret, from which each student's data are drawn."""

import hmac
import json
import secrets
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import platformdirs

FEWEST_CHARACTERS = 32  # a student could find a shorter secret by trying them all


@dataclass(frozen=True)
class Secret:
    """What is derived from a secret reveals neither the secret nor anything else from it."""

    value: bytes = field(repr=False)

    def digest(self, *parts: object) -> str:
        """The HMAC of some plain data, in hexadecimal."""
        message = json.dumps(parts, sort_keys=True).encode()
        return hmac.digest(self.value, message, "sha256").hex()

    def generator(self, *parts: object) -> np.random.Generator:
        """A random generator that is the same whenever the secret and the parts are."""
        return np.random.default_rng(int(self.digest("generator", *parts), 16))

    @property
    def fingerprint(self) -> str:
        """A short text that tells this secret from others, and is safe to hand out."""
        return self.digest("fingerprint")[:8]


def default_path() -> Path:
    """The secret's place among the teacher's own settings."""
    return platformdirs.user_config_path("hawkeslab") / "secret.txt"


def create_secret(path: Path) -> None:
    """Write a new secret to a file that only its owner can read."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(mode=0o600, exist_ok=False)
    path.write_text(secrets.token_hex(32) + "\n", encoding="utf-8")


def read_secret(path: Path) -> Secret:
    """The secret in a file."""
    if not path.is_file():
        raise ValueError(f"There is no secret at {path}. Name the file that `assign` made.")
    text = path.read_text(encoding="utf-8-sig", errors="replace").strip()
    if len(text) < FEWEST_CHARACTERS:
        raise ValueError(
            f"The secret in {path} has under {FEWEST_CHARACTERS} characters, so a student could "
            "guess it. Give `assign` the name of a new file, and it makes a secret there."
        )
    return Secret(text.encode())
