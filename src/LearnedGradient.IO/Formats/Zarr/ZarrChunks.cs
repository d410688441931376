using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace LearnedGradient.IO;

/// <summary>The chunk files of one array. They are not packed, so a slice goes straight to its place in each of them.</summary>
internal sealed class ZarrChunks<T>(FolderDraft folder, ZarrLevel level)
    where T : unmanaged
{
    /// <summary>The part of a slice that lies in one chunk.</summary>
    private readonly T[] tile = new T[level.Chunk.SliceLength];

    private long TileBytes => (long)tile.Length * Unsafe.SizeOf<T>();

    private long ChunkBytes => level.Chunk.Slices * TileBytes;

    public void Write(int slice, ReadOnlySpan<T> samples)
    {
        int depth = slice % level.Chunk.Slices;
        foreach ((string name, int top, int left) in level.ChunksOf(slice))
        {
            (int rows, int columns) = Overlap(top, left);
            if (rows * columns < tile.Length)
                Array.Clear(tile);
            for (int row = 0; row < rows; row++)
                samples.Slice((top + row) * level.Shape.Columns + left, columns).CopyTo(tile.AsSpan(row * level.Chunk.Columns));

            using SafeFileHandle file = folder.OpenToWrite(name);
            if (depth == 0)
                RandomAccess.SetLength(file, ChunkBytes);
            RandomAccess.Write(file, MemoryMarshal.AsBytes(tile.AsSpan()), depth * TileBytes);
        }
    }

    public T[] Read(int slice)
    {
        var samples = new T[level.Shape.SliceLength];
        foreach ((string name, int top, int left) in level.ChunksOf(slice))
        {
            using var file = new FileStream(folder.OpenToRead(name), FileAccess.Read);
            file.Position = slice % level.Chunk.Slices * TileBytes;
            file.ReadExactly(MemoryMarshal.AsBytes(tile.AsSpan()));

            (int rows, int columns) = Overlap(top, left);
            for (int row = 0; row < rows; row++)
                tile.AsSpan(row * level.Chunk.Columns, columns).CopyTo(samples.AsSpan((top + row) * level.Shape.Columns + left));
        }

        return samples;
    }

    /// <summary>A reader would take a missing chunk for zeros, and say nothing.</summary>
    /// <exception cref="InvalidDataException">A chunk of the first slices is missing or cut short.</exception>
    public void Require(int slices)
    {
        for (int slice = 0; slice < slices; slice += level.Chunk.Slices)
        {
            foreach ((string name, _, _) in level.ChunksOf(slice))
                folder.Require(name, ChunkBytes);
        }
    }

    private (int Rows, int Columns) Overlap(int top, int left) =>
        (Math.Min(level.Chunk.Rows, level.Shape.Rows - top), Math.Min(level.Chunk.Columns, level.Shape.Columns - left));
}
