namespace LearnedGradient.IO;

/// <summary>A small array of any rank, as an archive holds it under a name.</summary>
/// <param name="Shape">The length of each axis; empty for a scalar.</param>
/// <param name="Values">The values in C order: the last axis runs fastest.</param>
internal sealed record NamedArray(long[] Shape, float[] Values);
