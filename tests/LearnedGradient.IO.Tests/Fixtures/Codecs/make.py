"""Writes the fixtures in this folder with CharLS 2.4 and OpenJPEG's opj_compress. The tests only read the results."""
import ctypes
import os
import subprocess
import tempfile

import numpy as np

os.chdir(os.path.dirname(os.path.abspath(__file__)))
ROWS, COLUMNS = 24, 45


def pattern(bits):
    """Flat ground, a slope with faint noise, and noise over the whole range. CodecTests has the same formula."""
    r, c = np.indices((ROWS, COLUMNS))
    noise = (r * 7919 + c * 104729 + r * c * 31) ** 2 // 7
    values = np.select([r < 3, c < r, r < 18], [5, 5 + (noise % 23 == 0), 3 * r + c + noise % 2], noise)
    return values % (1 << bits)


def jpeg_ls(name, values, bits, near=0, presets=None):
    charls = ctypes.CDLL("libcharls.so.2")
    charls.charls_jpegls_encoder_create.restype = charls.charls_jpegls_decoder_create.restype = ctypes.c_void_p
    size = ctypes.c_size_t

    def call(function, *arguments):
        assert getattr(charls, "charls_jpegls_" + function)(*arguments) == 0, function

    encoder = ctypes.c_void_p(charls.charls_jpegls_encoder_create())
    pixels = values.astype("u1" if bits <= 8 else "<u2")
    packed, length = ctypes.create_string_buffer(1 << 16), size()
    call("encoder_set_frame_info", encoder, (ctypes.c_int32 * 4)(*values.shape[::-1], bits, 1))
    call("encoder_set_near_lossless", encoder, near)
    if presets:
        call("encoder_set_preset_coding_parameters", encoder, (ctypes.c_int32 * 5)(*presets))
    call("encoder_set_destination_buffer", encoder, packed, size(len(packed)))
    call("encoder_encode_from_buffer", encoder, pixels.tobytes(), size(pixels.nbytes), 0)
    call("encoder_get_bytes_written", encoder, ctypes.byref(length))
    stream = packed.raw[: length.value]
    if name:
        open(name, "wb").write(stream)
    return stream


def jpeg_ls_with_restarts(name, bits, rows):
    """An interval is coded as a picture of its own would be. CharLS reads restarts, but does not write them."""
    whole = jpeg_ls(None, pattern(bits), bits)
    scan = whole.index(b"\xff\xda")
    stream = whole[:scan] + b"\xff\xdd\0\4\0" + bytes([rows]) + whole[scan:scan + 10]
    for interval, top in enumerate(range(0, ROWS, rows)):
        part = jpeg_ls(None, pattern(bits)[top:top + rows], bits)
        stream += (bytes([0xFF, 0xD0 + (interval - 1) % 8]) if interval else b"") + part[part.index(b"\xff\xda") + 10:-2]
    open(name, "wb").write(stream + b"\xff\xd9")


def jpeg_2000(name, bits, sign, *options):
    values = pattern(bits)
    if sign == "s":
        values -= (values >> (bits - 1)) << bits
    with tempfile.NamedTemporaryFile(suffix=".rawl") as raw:
        values.astype("u1" if bits <= 8 else "<u2").tofile(raw.name)
        shape = f"{COLUMNS},{ROWS},1,{bits},{sign}"
        subprocess.run(["opj_compress", "-i", raw.name, "-o", name, "-F", shape, "-n", "3", *options], check=True)


for depth in (2, 6, 8, 12, 16):
    jpeg_ls(f"{depth}.jls", pattern(depth), depth)
jpeg_ls("near.jls", pattern(12), 12, near=3)
jpeg_ls("presets.jls", pattern(12), 12, presets=(4095, 2, 5, 9, 7))
jpeg_ls("blank.jls", np.zeros((512, 512)), 16)
jpeg_ls_with_restarts("restarts.jls", 12, rows=2)

jpeg_2000("8.j2k", 8, "u")
jpeg_2000("16.j2k", 16, "u")
jpeg_2000("signed12.j2k", 12, "s")
jpeg_2000("signed16.j2k", 16, "s")
jpeg_2000("tiles.jp2", 16, "s", "-t", "16,16", "-r", "8,1", "-p", "RPCL")
jpeg_2000("lossy.j2k", 12, "s", "-I")
jpeg_2000("bypass.j2k", 16, "u", "-M", "1")
