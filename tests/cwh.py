"""Reads a .cwh file by the description in docs/formats.md, with none of the program's code."""

import json
import struct
import zlib
from pathlib import Path

import numpy as np

TILE = 64


def leb128(data):
    data = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero(data < 128)
    starts = np.concatenate([[0], ends[:-1] + 1])
    shifts = 7 * (np.arange(len(data)) - np.repeat(starts, ends - starts + 1))
    return np.add.reduceat((data & 127).astype(np.uint64) << shifts.astype(np.uint64), starts)


def index_of(data):
    """The JSON object, the strips' entries, and the code of any guide."""
    length = struct.unpack("<Q", data[-12:-4])[0]
    text, rest = data[-12 - length:-12].split(b"\0", 1)
    record = json.loads(text)
    end = -(-record["height"] // TILE) * struct.calcsize("<QQQI")
    return record, list(struct.iter_unpack("<QQQI", rest[:end])), rest[end:]


def record_of(path):
    return index_of(Path(path).read_bytes())[0]


def rewrite_record(path, **changes):
    data = Path(path).read_bytes()
    record, entries, guide = index_of(data)
    index = json.dumps({**record, **changes}).encode() + b"\0" + b"".join(struct.pack("<QQQI", *e) for e in entries) + guide
    body = data[:12 + sum(entry[0] for entry in entries)]
    Path(path).write_bytes(body + index + struct.pack("<QI", len(index), zlib.crc32(index)))


def sums_of(path):
    """Of shape (channels, height, width)."""
    data = Path(path).read_bytes()
    record, entries, _ = index_of(data)
    sums = np.zeros((record["channels"], len(entries) * TILE, record["width"] + TILE), np.uint64)
    at = 12
    for strip, (length, *_) in enumerate(entries):
        end = at + length
        while at < end:
            column, size = struct.unpack_from("<II", data, at)
            tile = leb128(zlib.decompress(data[at + 8:at + 8 + size], -15)).reshape(-1, TILE, TILE)
            sums[:, strip * TILE:(strip + 1) * TILE, column * TILE:(column + 1) * TILE] = tile
            at += 8 + size
    return sums[:, :record["height"], :record["width"]]
