namespace LearnedGradient.IO;

/// <summary>Units of length, as files spell them.</summary>
internal static class LengthUnits
{
    /// <summary>The length of the unit in millimetres, or null if it is not known.</summary>
    public static double? InMillimetres(string? unit) =>
        unit?.Trim().ToLowerInvariant().Replace("meter", "metre", StringComparison.Ordinal).TrimEnd('s') switch
        {
            "m" or "metre" => 1e3,
            "cm" or "centimetre" => 10,
            "mm" or "millimetre" => 1,
            "um" or "\u00B5m" or "\u03BCm" or "micron" or "micrometre" => 1e-3,
            "nm" or "nanometre" => 1e-6,
            "angstrom" or "\u00E5" => 1e-7,
            _ => null,
        };
}
