using System.Collections.Concurrent;

namespace LearnedGradient.IO;

/// <summary>Keeps the first rows that are read, for work that asks for a few again and again. Correcting one is slow.</summary>
internal static class RowCache
{
    // A thirtieth of the usual memory budget.
    private const long UsualBytes = 128 << 20;

    /// <summary>The rows are shared, so they must be left unchanged. Any threads may read at once.</summary>
    public static Func<int, Sinogram> Around(Func<int, Sinogram> read, long maxBytes = UsualBytes)
    {
        var kept = new ConcurrentDictionary<int, Sinogram>();
        return row =>
        {
            Sinogram sinogram = kept.GetValueOrDefault(row) ?? read(row);
            if ((kept.Count + 1L) * sinogram.Values.Length * sizeof(float) <= maxBytes)
                kept[row] = sinogram;
            return sinogram;
        };
    }
}
