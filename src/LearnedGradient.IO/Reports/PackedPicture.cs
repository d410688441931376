using System.IO.Compression;

namespace LearnedGradient.IO;

/// <summary>
/// A picture as 16-bit levels for <c>ScanReportPage.js</c> to unpack, since a browser's canvas keeps only 8 bits of a PNG.
/// Level 0 is a missing value, and the others run evenly from the least value to the most.
/// </summary>
internal sealed record PackedPicture(float Least, float Most, string Base64)
{
    public static PackedPicture Of(Picture picture)
    {
        float[] values = picture.Values;
        IEnumerable<float> known = values.Where(float.IsFinite).DefaultIfEmpty();
        (float least, float most) = (known.Min(), known.Max());
        double scale = most > least ? (ushort.MaxValue - 1) / ((double)most - least) : 0;

        // Each level is stored as its step from the last, with the sign in the lowest bit. The high bytes are then mostly
        // zero, and are kept apart from the low ones so that they deflate well.
        byte[] planes = new byte[2 * values.Length];
        for (int index = 0, last = 0; index < values.Length; index++)
        {
            int level = float.IsFinite(values[index]) ? 1 + (int)Math.Round(((double)values[index] - least) * scale) : 0;
            int step = (short)(level - last), folded = (step << 1) ^ (step >> 15);
            (planes[index], planes[values.Length + index], last) = ((byte)(folded >> 8), (byte)folded, level);
        }

        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, CompressionLevel.Optimal))
            deflate.Write(planes);
        return new PackedPicture(least, most, Convert.ToBase64String(packed.ToArray()));
    }
}
