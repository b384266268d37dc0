"""The laboratory's Ed25519 signature on a package's manifest. The files are as `openssl` reads them."""

import hashlib
import re

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat, load_pem_public_key


class SigningKey:
    def __init__(self, secret: bytes) -> None:
        """The secret is a line of text like the site's other keys. Its SHA-256 is the private key."""
        self._key = Ed25519PrivateKey.from_private_bytes(hashlib.sha256(secret).digest())
        self.public_pem = self._key.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
        self.fingerprint = _fingerprint(self._key.public_key())

    def sign(self, data: bytes) -> bytes:
        return self._key.sign(data)


def signer_of(data: bytes, signature: bytes, public_pem: bytes) -> str | None:
    """The key's fingerprint, or None unless that key has signed exactly this data."""
    try:
        key = load_pem_public_key(public_pem)
        if not isinstance(key, Ed25519PublicKey):
            return None
        key.verify(signature, data)
    except (InvalidSignature, UnsupportedAlgorithm, ValueError):
        return None
    return _fingerprint(key)


def parse_fingerprint(text: str) -> str:
    """Reads one in either case, also with the spaces, colons or line breaks that copying may have put in."""
    digits = re.sub(r"[\s:\u200b]", "", text).lower()
    if not re.fullmatch(r"[0-9a-f]{64}", digits):
        raise ValueError("A fingerprint has 64 hexadecimal digits.")
    return digits


def _fingerprint(key: Ed25519PublicKey) -> str:
    return hashlib.sha256(key.public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)).hexdigest()
