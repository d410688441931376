namespace LearnedGradient.IO;

/// <summary>Where a chunk is stored, and in how many bytes.</summary>
/// <param name="Address">Its place in the file.</param>
/// <param name="Bytes">Its size as stored.</param>
/// <param name="SkippedFilters">A bit for each filter that this chunk has not passed through, the first filter lowest.</param>
internal readonly record struct Hdf5Chunk(long Address, long Bytes, uint SkippedFilters);
