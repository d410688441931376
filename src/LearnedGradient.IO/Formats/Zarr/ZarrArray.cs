using System.Globalization;
using System.IO.Compression;
using System.Numerics;
using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

/// <summary>A Zarr 2 array: a folder with a file for each chunk. Any number of threads may read at once.</summary>
internal sealed class ZarrArray : NumericArray
{
    /// <summary>As for HDF5, since a packed chunk is unpacked whole.</summary>
    private const int MostChunkBytes = 512 << 20;

    private readonly JsonNode? attributes;
    private readonly ElementType element;
    private readonly string? codec;
    private readonly string separator;
    private readonly double fill;
    private readonly int rank, chunkBytes;

    // For pages, rows and columns: the axis of the stored array or -1, the side of a chunk, and the step within one.
    private readonly int[] axes, sides, strides;

    /// <param name="folder">The folder of the array.</param>
    /// <param name="layout">Its <c>.zarray</c>.</param>
    /// <param name="attributes">Its <c>.zattrs</c>.</param>
    public ZarrArray(string folder, JsonNode layout, JsonNode? attributes)
        : base(folder, Lengths(layout, "shape"), ElementOf(layout, folder).ToString())
    {
        (long[] shape, long[] chunk) = (Lengths(layout, "shape"), Lengths(layout, "chunks"));
        (this.attributes, element, rank) = (attributes, ElementOf(layout, folder), shape.Length);
        if (chunk.Length != rank)
            throw UnusableFileException.Damaged("its chunks have an impossible shape");
        chunkBytes = StoredArray.Count(chunk) * element.Size is var bytes && bytes <= MostChunkBytes
            ? (int)bytes
            : throw new UnusableFileException($"Its chunks are over {MostChunkBytes >> 20} MB.", "Make them smaller.");

        codec = (string?)layout["compressor"]?["id"];
        if (codec is not (null or "blosc" or "zstd" or "zlib" or "gzip") || layout["filters"] is JsonArray and [_, ..])
        {
            throw new UnusableFileException(
                $"It is packed with {(layout["filters"] is JsonArray and [{ } filter, ..] ? filter["id"] : codec)}, " +
                "which cannot be read.",
                "Save it with Blosc, Zstandard, zlib or gzip, and without filters.");
        }

        separator = (string?)layout["dimension_separator"] == "/" ? "/" : ".";
        fill = layout["fill_value"]?.ToString() is { } text and not "false"
            ? double.Parse(text == "true" ? "1" : text, CultureInfo.InvariantCulture)
            : 0;

        long[] steps = (string?)layout["order"] == "F"
            ? [.. Enumerable.Reverse(StoredArray.Strides([.. Enumerable.Reverse(chunk)]))]
            : StoredArray.Strides(chunk);
        axes = ((int[])[-1, -1, -1, .. StoredArray.KeptAxes(shape)])[^3..];
        sides = Array.ConvertAll(axes, axis => axis < 0 ? 1 : (int)chunk[axis]);
        strides = Array.ConvertAll(axes, axis => axis < 0 ? 0 : (int)steps[axis]);
    }

    /// <summary>Whether a missing chunk is damage. Otherwise it holds the fill value.</summary>
    public bool NeedsEveryChunk { get; init; }

    public override bool IsConcurrent => true;

    public override bool HoldsNoFile => true;

    public override int ReadTogether(int axis) => axis == 0 && codec is null && strides[0] > strides[2] ? 1 : sides[axis];

    public override string? Attribute(string name) => (attributes as JsonObject)?[name]?.ToString();

    protected override void Decode<T>(Box box, Memory<T> values)
    {
        foreach (Extent pages in box.Pages.CutEvery(sides[0]))
        {
            foreach (Extent rows in box.Rows.CutEvery(sides[1]))
            {
                foreach (Extent columns in box.Columns.CutEvery(sides[2]))
                    DecodeChunk(new Box(pages, rows, columns), box, values.Span);
            }
        }
    }

    private static long[] Lengths(JsonNode layout, string key) =>
        (layout[key] as JsonArray)?.Select(length => (long?)length ?? 0).ToArray() is { } lengths
        && lengths.All(length => length is > 0 and <= int.MaxValue)
            ? lengths
            : throw UnusableFileException.Damaged($"its .zarray gives no usable {key}");

    private static ElementType ElementOf(JsonNode layout, string folder) =>
        NpyTypes.Parse(layout["dtype"]?.ToString() ?? "", folder);

    private void DecodeChunk<T>(Box part, Box box, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        int[] place = new int[Math.Max(1, rank)];
        foreach (int axis in Enumerable.Range(0, 3).Where(axis => axes[axis] >= 0))
            place[axes[axis]] = part[axis].First / sides[axis];
        string name = string.Join(separator, place), path = System.IO.Path.Combine(Path, name);
        if (!File.Exists(path))
        {
            if (NeedsEveryChunk)
                throw UnusableFileException.Damaged($"its chunk {name} is missing");
            box.Fill(values, part, T.CreateSaturating(fill));
            return;
        }

        int Offset(int page, int row, int column) =>
            element.Size * (page % sides[0] * strides[0] + row % sides[1] * strides[1] + column % sides[2] * strides[2]);
        var wanted = new Extent(
            Offset(part.Pages.First, part.Rows.First, part.Columns.First),
            Offset(part.Pages.End - 1, part.Rows.End - 1, part.Columns.End - 1) + element.Size);
        using Pooled<byte> chunk = Load(path, name, wanted);

        int run = strides[2] == 1 ? part.Columns.Count : 1;
        for (int page = part.Pages.First; page < part.Pages.End; page++)
        {
            for (int row = part.Rows.First; row < part.Rows.End; row++)
            {
                for (int column = part.Columns.First; column < part.Columns.End; column += run)
                    element.Decode(chunk.Span[Offset(page, row, column)..], values.Slice(box.IndexOf(page, row, column), run));
            }
        }
    }

    /// <summary>The bytes of a chunk, of which only the wanted ones need be right.</summary>
    private Pooled<byte> Load(string path, string name, Extent wanted)
    {
        using FileStream file = InputFile.Open(path);
        if (codec is null ? file.Length != chunkBytes : file.Length > 2L * MostChunkBytes)
            throw UnusableFileException.Damaged($"its chunk {name} has the wrong size");

        return Decoding.HandOver(new Pooled<byte>(chunkBytes), chunk =>
        {
            if (codec is null)
                file.SafeFileHandle.ReadExactly(wanted.First, chunk.Span[wanted.First..wanted.End]);
            else if (Unpack(file, chunk.Span, wanted) != chunkBytes)
                throw Codecs.Corrupt();
            return chunk;
        });
    }

    private int Unpack(FileStream file, Span<byte> plain, Extent wanted)
    {
        if (codec == "gzip")
        {
            // Reading past the last byte is what makes gzip compare its checksum.
            using var gzip = new GZipStream(file, CompressionMode.Decompress);
            return gzip.ReadAtLeast(plain, plain.Length, throwOnEndOfStream: false) + (gzip.ReadByte() < 0 ? 0 : 1);
        }

        using var packed = new Pooled<byte>((int)file.Length);
        file.ReadExactly(packed.Span);
        return codec switch
        {
            "blosc" => Blosc.Unpack(packed.Span, plain, wanted),
            "zstd" => Codecs.Zstandard(packed.Span, plain),
            _ => Codecs.Inflate(packed.Span, plain),
        };
    }
}
