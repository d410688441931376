using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>A draft with the encoder that fills it, which is handed values as the samples that were asked for.</summary>
internal sealed record EncodedDraft(IDraft Draft, ISliceEncoder Encoder, ValueScale? Scale)
{
    private ushort[]? levels;

    public Clipping Append(int slice, ReadOnlySpan<float> values)
    {
        if (Scale is not { } scale)
        {
            Encoder.Append(slice, MemoryMarshal.AsBytes(values));
            return default;
        }

        levels ??= new ushort[values.Length];
        Clipping clipping = scale.Quantize(values, levels);
        Encoder.Append(slice, MemoryMarshal.AsBytes(levels.AsSpan()));
        return clipping;
    }
}
