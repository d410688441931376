namespace LearnedGradient.IO;

/// <summary>How a subject's stored values become density: <c>(value - Zero) / Unit</c>.</summary>
internal sealed record GreyScale(string Description, float Zero, float Unit)
{
    private const int SampledSlices = 5, SampledPixels = 1 << 15;

    // No CT slice stays within this many HU of water, but files of density do.
    private const float MostDensity = 20;

    // Only metal and padding lie beyond these, in HU.
    private const float BelowAir = -1150, AboveBone = 5000;

    public static GreyScale Hounsfield { get; } = new("Hounsfield units, as 1 + HU / 1000", CtSlice.Air, -CtSlice.Air);

    private static GreyScale AsStored { get; } = new("as they are stored", 0, 1);

    /// <summary>A slice from inside a body may have no air in it, so a few slices speak for all.</summary>
    public static GreyScale Of(IReadOnlyList<CtSlice> slices)
    {
        if (slices[0].Values == ValueUnit.Attenuation)
            return AsStored;

        float[] values = [.. Compute.Spread(SampledSlices, slices.Count).Select(index => slices[index].Read())
            .SelectMany(pixels => Compute.Spread(SampledPixels, pixels.Length).Select(index => pixels[index]))];
        Array.Sort(values);
        if (Math.Max(-values[0], values[^1]) <= MostDensity)
            return AsStored;
        if (slices[0].Values == ValueUnit.Hounsfield)
            return Hounsfield;

        // Padding has one value, and says nothing of the scale.
        float[] measured = values[0] < BelowAir ? Array.FindAll(values, value => value > values[0]) : values;
        float Quantile(double share) => measured.Length == 0 ? CtSlice.Air : measured[(int)(share * (measured.Length - 1))];

        // Grey values are seldom negative, and then not by just as much as air, or as fat in a file that is in millimetres.
        bool showsAir = values[0] < CtSlice.HounsfieldEvidence;
        bool showsFat = Quantile(0) < -MostDensity && slices[0] is { Values: ValueUnit.Medical, RowSpacing: not null };
        if ((showsAir || showsFat) && Quantile(0.01) > BelowAir && Quantile(0.99) < AboveBone)
            return Hounsfield;
        if (slices[0].Values == ValueUnit.Own)
            return AsStored;

        float zero = Math.Min(0, Quantile(0.001));
        return new("grey values, scaled so that the brightest are near 1", zero, Math.Max(1, Quantile(0.999) - zero));
    }

    public Tensor ToDensity(Tensor stored) => this == AsStored ? stored : ((stored - Zero) / Unit).relu();
}
