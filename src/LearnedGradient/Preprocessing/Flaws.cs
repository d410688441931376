namespace LearnedGradient;

/// <summary>The kinds of artifact that are detected and corrected by default, unless they are to be ignored.</summary>
[Flags]
public enum Flaws
{
    /// <summary>No kind of artifact.</summary>
    None = 0,

    /// <summary>Zingers, hot or dead pixels, and values that are not finite. If they are ignored, the last are refused.</summary>
    Outliers = 1,

    /// <summary>Views that are blank, blocked or nearly dark.</summary>
    LostViews = 2,

    /// <summary>A beam that fades, or any other offset in air.</summary>
    Drift = 4,

    /// <summary>An object that is negative, or has parts of both signs.</summary>
    Sign = 8,

    /// <summary>An object that reaches beyond the reconstruction grid.</summary>
    Overhang = 16,

    /// <summary>Truncated projections of an object that is wider than the detector, as in a region-of-interest scan.</summary>
    Truncation = 32,

    /// <summary>Photon starvation: rays that counted almost nothing, and the metal that causes it.</summary>
    Starvation = 64,

    /// <summary>Detector saturation: readings that the detector clipped.</summary>
    Saturation = 128,

    /// <summary>Every kind that this version knows.</summary>
    All = Outliers | LostViews | Drift | Sign | Overhang | Truncation | Starvation | Saturation,
}
