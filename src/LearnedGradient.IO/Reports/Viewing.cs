namespace LearnedGradient.IO;

/// <summary>The window in which images are shown, and its name for a caption.</summary>
internal sealed record Viewing(DisplayWindow Window, string Label)
{
    /// <summary>The paper's window on the Shepp-Logan phantom.</summary>
    public static Viewing SheppLogan { get; } = Of(new DisplayWindow(0.1f, 0.4f));

    /// <summary>Density is <c>1 + HU / 1000</c>.</summary>
    public static Viewing SoftTissue { get; } = new(new DisplayWindow(0.8f, 1.2f), "-200 to 200 HU");

    public static Viewing Of(DisplayWindow window) => new(window, $"{window.Low:G3} to {window.High:G3}");

    /// <summary>The user's window, if there is one.</summary>
    public static Viewing? Of(DisplayWindow? window) => window is { } given ? Of(given) : null;

    /// <summary>Hounsfield units where an image value of 1 attenuates like water, about 0.02 per mm; otherwise null.</summary>
    public static Viewing? For(Acquisition acquisition) =>
        acquisition.Counts?.Attenuation is > 0.015 and < 0.03 ? SoftTissue : null;
}
