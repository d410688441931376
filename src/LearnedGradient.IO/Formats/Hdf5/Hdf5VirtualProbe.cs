using PureHDF.VOL.Native;

namespace LearnedGradient.IO;

/// <summary>Stands in for a chunk cache, to learn how the sources of a virtual data set are stored.</summary>
/// <remarks>
/// PureHDF unpacks a source's chunk again for every row if it is too large for its own cache, which takes days for a real scan.
/// A larger cache is no way out, as all sources would share it and receive each other's chunks.
/// </remarks>
internal sealed class Hdf5VirtualProbe(string name) : IReadingChunkCache
{
    private const int CachedBytes = 1 << 20;

    public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader) =>
        chunkReader() is { Length: <= CachedBytes } chunk
            ? chunk
            : throw new UnusableFileException(
                $"{name} is a virtual data set over chunks of more than 1 MB, which would take too long to read.",
                "Give the file that it refers to, or copy its values into an ordinary data set.");
}
