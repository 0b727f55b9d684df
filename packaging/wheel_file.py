"""Writes a wheel around a binary that is built already, so that every package of a release holds the same one."""

from __future__ import annotations

import base64
import hashlib
import stat
import struct
import zipfile
from pathlib import Path

# A static binary runs with any C library, so one Linux wheel has the tags of both.
PLATFORMS = {
    "linux-x64": ["manylinux_2_17_x86_64", "manylinux2014_x86_64", "musllinux_1_1_x86_64", "musllinux_1_2_x86_64"],
    "linux-arm64": [
        "manylinux_2_17_aarch64",
        "manylinux2014_aarch64",
        "musllinux_1_1_aarch64",
        "musllinux_1_2_aarch64",
    ],
    "darwin-x64": ["macosx_11_0_x86_64"],
    "darwin-arm64": ["macosx_11_0_arm64"],
    "win32-x64": ["win_amd64"],
}


def is_static(elf: bytes) -> bool:
    """Whether this is a little-endian 64-bit ELF file that asks for no loader."""
    if not elf.startswith(b"\x7fELF\x02\x01"):
        return False
    (table,) = struct.unpack_from("<Q", elf, 32)
    size, count = struct.unpack_from("<HH", elf, 54)
    pt_interp = 3
    return all(struct.unpack_from("<I", elf, table + index * size) != (pt_interp,) for index in range(count))


def write_wheel(out: Path, version: str, system: str, binary: Path, metadata: str, license_file: Path) -> None:
    info = f"relx-{version}.dist-info"
    program = f"relx-{version}.data/scripts/relx{binary.suffix}"
    tags = "".join(f"Tag: py3-none-{platform}\n" for platform in PLATFORMS[system])
    files = {
        program: binary.read_bytes(),
        f"{info}/METADATA": metadata.encode(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: relx\nRoot-Is-Purelib: false\n{tags}".encode(),
        f"{info}/licenses/LICENSE": license_file.read_bytes(),
    }
    record = "".join(f"{name},sha256={digest(content)},{len(content)}\n" for name, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    with zipfile.ZipFile(out / f"relx-{version}-py3-none-{'.'.join(sorted(PLATFORMS[system]))}.whl", "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (stat.S_IFREG | (0o755 if name == program else 0o644)) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
