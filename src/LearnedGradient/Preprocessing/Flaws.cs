namespace LearnedGradient;

/// <summary>The kinds of flaw that are looked for and dealt with, unless they are to be ignored.</summary>
[Flags]
public enum Flaws
{
    /// <summary>No kind.</summary>
    None = 0,

    /// <summary>Zingers, hot or dead pixels, and values that are not finite. If they are ignored, the last are refused.</summary>
    Outliers = 1,

    /// <summary>Views that are blank, blocked or nearly dark.</summary>
    LostViews = 2,

    /// <summary>A beam that fades, or any other offset in air.</summary>
    Drift = 4,

    /// <summary>An object that is negative, or has parts of both signs.</summary>
    Sign = 8,

    /// <summary>An object that reaches beyond the image's grid.</summary>
    Overhang = 16,

    /// <summary>An object that is wider than the detector.</summary>
    Truncation = 32,

    /// <summary>Rays that counted almost nothing, and the metal that starves them.</summary>
    Starvation = 64,

    /// <summary>Readings that the detector clipped.</summary>
    Saturation = 128,

    /// <summary>Every kind that this version knows.</summary>
    All = Outliers | LostViews | Drift | Sign | Overhang | Truncation | Starvation | Saturation,
}
