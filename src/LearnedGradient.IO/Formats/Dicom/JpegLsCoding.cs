using System.Buffers.Binary;
using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>The parameters of a JPEG-LS scan, and what follows from them (ITU-T T.87, A.2 and C.2.4).</summary>
/// <param name="Largest">MAXVAL: the largest sample.</param>
/// <param name="Tolerance">NEAR: how far a sample may be from the original. It is 0 if nothing is lost.</param>
/// <param name="Small">T1: the first of the three thresholds that sort gradients by size.</param>
/// <param name="Medium">T2.</param>
/// <param name="Large">T3.</param>
/// <param name="Memory">RESET: the count at which a context halves its sums.</param>
internal sealed record JpegLsCoding(int Largest, int Tolerance, int Small, int Medium, int Large, int Memory)
{
    private const int PresetBytes = 10, DefaultMemory = 64;

    /// <summary>What one unit of a coded error is worth.</summary>
    public int Step => 2 * Tolerance + 1;

    /// <summary>RANGE: the number of different errors.</summary>
    public int Errors { get; } = (Largest + 2 * Tolerance) / (2 * Tolerance + 1) + 1;

    /// <summary>qbpp: the bits of an error that is written in full.</summary>
    public int ErrorBits => BitsFor(Errors - 1);

    /// <summary>LIMIT: the bits of the longest code.</summary>
    public int LongestCode { get; } = 2 * (Math.Max(2, BitsFor(Largest)) + Math.Max(8, BitsFor(Largest)));

    /// <summary><paramref name="presets"/> is empty or five words, in which a zero asks for the default.</summary>
    public static JpegLsCoding Of(int precision, int tolerance, ReadOnlySpan<byte> presets)
    {
        if (presets.Length is not (0 or PresetBytes))
            throw JpegMarkers.Malformed();

        int largest = Preset(presets, 0) ?? (1 << precision) - 1;
        int small = Preset(presets, 1) ?? Threshold(eightBit: 3, floor: 2, perTolerance: 3, least: tolerance + 1);
        int medium = Preset(presets, 2) ?? Threshold(eightBit: 7, floor: 3, perTolerance: 5, least: small);
        int large = Preset(presets, 3) ?? Threshold(eightBit: 21, floor: 4, perTolerance: 7, least: medium);
        int memory = Preset(presets, 4) ?? DefaultMemory;
        return largest < 1 << precision && 2 * tolerance <= largest && tolerance < small && small <= medium && medium <= large
            ? new JpegLsCoding(largest, tolerance, small, medium, large, memory)
            : throw JpegMarkers.Malformed();

        // The defaults are those of 8-bit images, scaled to the largest sample.
        int Threshold(int eightBit, int floor, int perTolerance, int least)
        {
            int scaled = largest >= 128
                ? (Math.Min(largest, 4095) + 128) / 256 * (eightBit - floor) + floor + perTolerance * tolerance
                : Math.Max(floor, eightBit / (256 / (largest + 1)) + perTolerance * tolerance);
            return scaled < least || scaled > largest ? least : scaled;
        }
    }

    /// <summary>Sorts the difference between two neighbours into one of nine classes, from -4 to 4.</summary>
    public int Classify(int gradient)
    {
        int size = Math.Abs(gradient);
        return Math.Sign(gradient) * (size <= Tolerance ? 0 : size < Small ? 1 : size < Medium ? 2 : size < Large ? 3 : 4);
    }

    /// <summary>The sample from its prediction and its error, which is coded modulo the number of errors.</summary>
    public int Reconstruct(int prediction, int error)
    {
        int sample = prediction + error * Step;
        int wraps = sample < -Tolerance ? 1 : sample > Largest + Tolerance ? -1 : 0;
        return Math.Clamp(sample + wraps * Errors * Step, 0, Largest);
    }

    private static int BitsFor(int largest) => BitOperations.Log2((uint)largest) + 1;

    private static int? Preset(ReadOnlySpan<byte> presets, int index) =>
        !presets.IsEmpty && BinaryPrimitives.ReadUInt16BigEndian(presets[(2 * index)..]) is > 0 and var value ? value : null;
}
