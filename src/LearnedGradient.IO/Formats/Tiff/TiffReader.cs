using System.Buffers;
using System.IO.Compression;
using System.Numerics;
using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>Reads parts of a TIFF file's pages for one thread, touching only the strips or tiles that hold them.</summary>
internal sealed class TiffReader(string path) : IDisposable
{
    /// <summary>Rows pass through a buffer that stays in the processor's cache.</summary>
    private const int BatchBytes = 128 << 10;

    private readonly FileStream file = InputFile.Open(path);
    private Tiff? tiff;
    private byte[] buffer = [];

    /// <summary>Fills <paramref name="values"/> with a rectangle of a page.</summary>
    public void Read<T>(TiffPage page, Extent rows, Extent columns, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        foreach (Extent down in rows.CutEvery(page.PieceRows))
        {
            foreach (Extent across in columns.CutEvery(page.PieceColumns))
            {
                var inPiece = Extent.Of(across.First % page.PieceColumns, across.Count);
                int at = (down.First - rows.First) * columns.Count + across.First - columns.First;
                int piece = page.PieceAt(down.First, across.First);
                foreach (Memory<byte> batch in Batches(page, piece, Extent.Of(down.First % page.PieceRows, down.Count)))
                {
                    for (Span<byte> rest = batch.Span; !rest.IsEmpty; rest = rest[page.PieceRowBytes..], at += columns.Count)
                        TiffRow.Decode(page, rest[..page.PieceRowBytes], inPiece.First, values.Slice(at, inPiece.Count));
                }
            }
        }
    }

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(buffer);
        buffer = [];
        tiff?.Dispose();
        file.Dispose();
    }

    /// <summary>The bytes of some rows of a piece, a few whole rows at a time.</summary>
    private IEnumerable<Memory<byte>> Batches(TiffPage page, int piece, Extent rows) => page.Packing switch
    {
        TiffPacking.None => Plain(page, piece, rows),
        TiffPacking.Deflate => Inflated(page, piece, rows),
        _ => [UnpackedByLibTiff(page, piece, rows)],
    };

    private IEnumerable<Memory<byte>> Plain(TiffPage page, int piece, Extent rows)
    {
        file.Position = page.Starts[piece] + (long)rows.First * page.PieceRowBytes;
        return Next(file, rows.Count, page.PieceRowBytes);
    }

    private IEnumerable<Memory<byte>> Inflated(TiffPage page, int piece, Extent rows)
    {
        file.Position = page.Starts[piece];
        using var stream = new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true);
        Skip(stream, rows.First * page.PieceRowBytes);
        foreach (Memory<byte> batch in Next(stream, rows.Count, page.PieceRowBytes))
            yield return batch;

        // Damage shows only in the checksum, which follows the last byte.
        Skip(stream, (page.PieceRows - rows.End) * page.PieceRowBytes + 1);
    }

    private Memory<byte> UnpackedByLibTiff(TiffPage page, int piece, Extent rows)
    {
        tiff ??= LibTiff.Open(file);
        LibTiff.TurnTo(tiff, page.Offset);
        int length = page.PieceRows * page.PieceRowBytes;
        Reserve(length);
        return tiff.Unpack(piece, buffer, length) >= rows.End * page.PieceRowBytes
            ? buffer.AsMemory(rows.First * page.PieceRowBytes, rows.Count * page.PieceRowBytes)
            : throw UnusableFileException.Damaged("its pixels are cut short or cannot be unpacked");
    }

    private IEnumerable<Memory<byte>> Next(Stream stream, int rows, int rowBytes)
    {
        Reserve(Math.Max(BatchBytes, rowBytes));
        foreach (Extent batch in new Extent(0, rows).CutEvery(Math.Max(1, BatchBytes / rowBytes)))
        {
            Memory<byte> bytes = buffer.AsMemory(0, batch.Count * rowBytes);
            stream.ReadExactly(bytes.Span);
            yield return bytes;
        }
    }

    /// <summary>Stops early at the end of the stream.</summary>
    private void Skip(Stream stream, int bytes)
    {
        Reserve(BatchBytes);
        while (bytes > 0 && stream.Read(buffer, 0, Math.Min(bytes, BatchBytes)) is > 0 and var read)
            bytes -= read;
    }

    private void Reserve(int bytes)
    {
        if (buffer.Length < bytes)
        {
            ArrayPool<byte>.Shared.Return(buffer);
            buffer = ArrayPool<byte>.Shared.Rent(bytes);
        }
    }
}
