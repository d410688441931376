using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>The values of an ordinary data set: in chunks, packed or not, or all in one piece.</summary>
internal sealed class Hdf5ChunkStorage : IHdf5Storage
{
    private const int MostPackedChunkBytes = 512 << 20, BytesPerRead = 1 << 20, MostExaminedLayers = 1 << 20;

    private readonly Hdf5Dataset dataset;
    private readonly Box whole;
    private readonly Hdf5ChunkIndex index;
    private readonly Hdf5Filters? filters;
    private readonly Hdf5RawFiles? rawFiles;
    private readonly int size;

    // For pages, rows and columns: a chunk's length, the step in its number, and the step in bytes within it.
    private readonly int[] sides = new int[3];
    private readonly long[] numberSteps = new long[3], byteSteps = new long[3];

    // What the axes that the view holds fixed add to those.
    private readonly long firstNumber, firstByte;

    public Hdf5ChunkStorage(Hdf5Dataset dataset, Hdf5View view, Box whole)
    {
        (this.dataset, this.whole, size) = (dataset, whole, dataset.Element.Size);
        Hdf5Layout layout = Hdf5Layout.Of(dataset);
        Int128 chunkBytes = StoredArray.Count(layout.ChunkShape) * size;
        rawFiles = Hdf5RawFiles.Of(dataset.Header, chunkBytes);
        if (dataset.Header.Message(Hdf5MessageKind.Filters) is { } pipeline)
        {
            filters = chunkBytes <= MostPackedChunkBytes
                ? new Hdf5Filters(pipeline, (int)chunkBytes)
                : throw new UnusableFileException(
                    $"The data have chunks of over {MostPackedChunkBytes >> 20} MB.", "Shrink them with h5repack.");
        }

        index = new Hdf5ChunkIndex(dataset, rawFiles is null ? layout : layout with { Address = 0 });
        long[] strides = StoredArray.Strides(layout.ChunkShape);
        for (int axis = 0; axis < 3; axis++)
        {
            sides[axis] = (int)view.Pick(layout.ChunkShape, axis, absent: 1);
            numberSteps[axis] = view.Pick(index.Strides, axis, absent: 0);
            byteSteps[axis] = view.Pick(strides, axis, absent: 1) * size;
        }

        for (int axis = 0; axis < strides.Length; axis++)
        {
            firstNumber += view.Origin[axis] / layout.ChunkShape[axis] * index.Strides[axis];
            firstByte += view.Origin[axis] % layout.ChunkShape[axis] * strides[axis] * size;
        }
    }

    public IReadOnlyList<Gap> Gaps => index.IsComplete ? [] : Gap.Unwritten(UnwrittenLayers());

    /// <summary>Without filters, any row can be had alone.</summary>
    public Extent PackedWith(int axis, int index) =>
        filters is null && axis < 2 ? Extent.Of(index, 1) : Extent.Cell(index, sides[axis]);

    public void Read<T>(Box box, Memory<T> values)
        where T : unmanaged, INumberBase<T>
    {
        foreach (Extent pages in box.Pages.CutEvery(sides[0]))
        {
            foreach (Extent rows in box.Rows.CutEvery(sides[1]))
            {
                foreach (Extent columns in box.Columns.CutEvery(sides[2]))
                    ReadChunk(new Box(pages, rows, columns), box, values.Span);
            }
        }
    }

    private void ReadChunk<T>(Box part, Box box, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        if (!TryFind(part.Pages.First, part.Rows.First, part.Columns.First, out Hdf5Chunk chunk))
        {
            box.Fill(values, part, dataset.FillValue<T>());
        }
        else if (filters is not null)
        {
            dataset.File.RequireWithin(chunk.Address, chunk.Bytes);
            (long start, long end) = BytesOf(part);
            using Pooled<byte> plain = filters.Unpack(dataset.File, chunk, Extent.Of((int)start, (int)(end - start)));
            Decode(plain.Span[(int)start..], part, box, values);
        }
        else
        {
            for (int page = part.Pages.First; page < part.Pages.End; page++)
            {
                foreach (Extent rows in part.Rows.CutEvery((int)Math.Max(1, BytesPerRead / Math.Max(1, byteSteps[1]))))
                    ReadPlain(chunk, part with { Pages = Extent.Of(page, 1), Rows = rows }, box, values);
            }
        }
    }

    private void ReadPlain<T>(Hdf5Chunk chunk, Box part, Box box, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        (long start, long end) = BytesOf(part);
        if (rawFiles is null)
            dataset.File.RequireWithin(chunk.Address, chunk.Bytes);
        if (start < 0 || end <= start || end > chunk.Bytes || end - start > MostPackedChunkBytes)
            throw UnusableFileException.Damaged("a chunk has the wrong size");

        using var bytes = new Pooled<byte>((int)(end - start));
        if (rawFiles is null)
            dataset.File.Read(chunk.Address + start, bytes.Span);
        else
            rawFiles.Read(start, bytes.Span);
        Decode(bytes.Span, part, box, values);
    }

    /// <summary>Converts a part of one chunk, whose first value begins <paramref name="bytes"/>.</summary>
    private void Decode<T>(Span<byte> bytes, Box part, Box box, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        int run = byteSteps[2] == size ? part.Columns.Count : 1;
        for (int page = 0; page < part.Pages.Count; page++)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                Span<T> target = values[box.IndexOf(part.Pages.First + page, part.Rows.First + row, part.Columns.First)..];
                for (int column = 0; column < part.Columns.Count; column += run)
                {
                    long offset = page * byteSteps[0] + row * byteSteps[1] + column * byteSteps[2];
                    dataset.Element.Decode(bytes[(int)offset..], target.Slice(column, run));
                }
            }
        }
    }

    private (long Start, long End) BytesOf(Box part)
    {
        (long start, long length) = (firstByte, size);
        for (int axis = 0; axis < 3; axis++)
        {
            start += part[axis].First % sides[axis] * byteSteps[axis];
            length += (part[axis].Count - 1) * byteSteps[axis];
        }

        return (start, start + length);
    }

    private bool TryFind(int page, int row, int column, out Hdf5Chunk chunk) => index.TryFind(
        firstNumber + page / sides[0] * numberSteps[0] + row / sides[1] * numberSteps[1] + column / sides[2] * numberSteps[2],
        out chunk);

    /// <summary>A writer that was stopped leaves out at least the last chunk of a layer.</summary>
    private IEnumerable<Extent> UnwrittenLayers() => whole.Pages.CutEvery(sides[0]).Take(MostExaminedLayers)
        .Where(pages => !TryFind(pages.First, whole.Rows.End - 1, whole.Columns.End - 1, out _));
}
