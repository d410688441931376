namespace LearnedGradient.IO;

/// <summary>Puts the measures of <see cref="DetailCheck"/> into words.</summary>
internal static class DetailFindings
{
    public static Finding[] Resolution(double? pixels, ImageGrid grid) => pixels is not { } period ? [] :
    [
        new(
            "Resolution",
            $"the views support a period of {period:0.0} pixels, or {period * grid.PixelSize:G3} in the geometry's unit " +
            "(Fourier ring correlation, half-bit)")
        {
            Value = period,
        },
    ];

    public static Finding[] Confirmed(double? confirmed) => confirmed is not { } fraction ? [] :
    [
        new("Detail", $"{fraction:0.00} of the fine detail from half of the views is confirmed by the other half (1 is ideal)")
        {
            Value = fraction,
        },
    ];

    /// <summary>FBP's unconfirmed detail is noise, which looks like noise and misleads nobody.</summary>
    public static void WarnIfLow(Method method, double? confirmed, JobContext context)
    {
        if (method is not FbpMethod && confirmed < DetailCheck.MinConfirmed)
        {
            context.Warn(
                $"Views that were set aside confirm only {100 * confirmed:0}% of the {method.Name} method's fine detail, " +
                "so small pores and grains may be made up. Compare with FBP, or try ScanOptions.Bin or TrainingJob.LikePath.");
        }
    }
}
