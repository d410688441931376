namespace LearnedGradient;

/// <summary>The quality of a reconstruction. What does not apply is null.</summary>
/// <param name="Psnr">The PSNR in dB, against a true image.</param>
/// <param name="Ssim">The SSIM against a true image.</param>
/// <param name="HeldOutError">The relative L2 error on views that the method did not see, as a fraction.</param>
public sealed record Score(double? Psnr, double? Ssim, double? HeldOutError)
{
    /// <summary>
    /// The fraction of the image's fine detail that the held-out views show too: 1 if none is made up, and more if the image is
    /// too smooth.
    /// </summary>
    public double? ConfirmedDetail { get; init; }

    /// <summary>The score of a blank slice, which means leave out.</summary>
    internal static Score None { get; } = new(null, null, null);

    /// <summary>One number that is higher for a better image.</summary>
    internal double Merit => Psnr ?? -HeldOutError ?? 0;

    internal static Score Mean(IReadOnlyList<Score> scores) =>
        new(scores.Average(s => s.Psnr), scores.Average(s => s.Ssim), scores.Average(s => s.HeldOutError))
        {
            ConfirmedDetail = scores.Average(s => s.ConfirmedDetail),
        };
}
