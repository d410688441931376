namespace LearnedGradient.IO;

/// <summary>The unit of a list of angles.</summary>
internal enum AngleUnit
{
    Degrees,
    Radians,
}

/// <summary>What the values of a scan are.</summary>
internal enum DataKind
{
    /// <summary>Ready to reconstruct.</summary>
    LineIntegrals,

    /// <summary>Raw readings or transmission, to be normalised and taken the negative log of.</summary>
    Intensities,

    /// <summary>Photon counts with a known dose, which are passed on untouched.</summary>
    Counts,
}

/// <summary>What the user says about a scan, with one property for each flag. Whatever is left out is worked out.</summary>
internal sealed record ScanRequest
{
    /// <summary><c>--geometry</c>: a geometry file.</summary>
    public string? GeometryPath { get; init; }

    /// <summary><c>--array</c>: which of a file's arrays to read.</summary>
    public string? ArrayName { get; init; }

    /// <summary><c>--projections</c>: the stack is <c>[view, slice, detector]</c>.</summary>
    public bool Projections { get; init; }

    /// <summary><c>--transpose</c>: each sinogram is <c>[detector, view]</c>.</summary>
    public bool Transpose { get; init; }

    /// <summary><c>--slices</c>: the part of a stack to read.</summary>
    public Range? Slices { get; init; }

    /// <summary><c>--angles</c>: a file with the angle of each view.</summary>
    public string? AnglesPath { get; init; }

    /// <summary><c>--arc</c>: the views are spread evenly over this angle, with none at its end.</summary>
    public double? ArcDegrees { get; init; }

    /// <summary><c>--start-angle</c>: the angle of the first view.</summary>
    public double? StartDegrees { get; init; }

    /// <summary><c>--include-end</c>: the last view lies at the end of the arc.</summary>
    public bool IncludeEnd { get; init; }

    /// <summary><c>--angle-unit</c>: the unit of the angles, wherever they come from.</summary>
    public AngleUnit? AngleUnit { get; init; }

    /// <summary><c>--reverse</c>: the scan turned the other way, so every angle changes its sign.</summary>
    public bool Reverse { get; init; }

    /// <summary><c>--spacing</c>: the distance between cells, on the detector itself.</summary>
    public double? Spacing { get; init; }

    /// <summary><c>--center</c>: the cell onto which the rotation axis projects.</summary>
    public double? Center { get; init; }

    /// <summary><c>--center auto</c>: search for the centre even if one is stated.</summary>
    public bool FindCenter { get; init; }

    /// <summary><c>--source-to-axis</c>.</summary>
    public double? SourceToAxis { get; init; }

    /// <summary><c>--source-to-detector</c>.</summary>
    public double? SourceToDetector { get; init; }

    /// <summary><c>--size</c>: the image's height.</summary>
    public int? ImageRows { get; init; }

    /// <summary><c>--size</c>: the image's width.</summary>
    public int? ImageColumns { get; init; }

    /// <summary><c>--pixel-size</c>.</summary>
    public double? PixelSize { get; init; }

    /// <summary><c>--kind</c>: what the values are.</summary>
    public DataKind? Kind { get; init; }

    /// <summary><c>--photons</c>: the reading of a ray that meets nothing.</summary>
    public double? Photons { get; init; }

    /// <summary><c>--attenuation</c>: that of an image value of 1, per length unit.</summary>
    public double? Attenuation { get; init; }

    /// <summary><c>--flat</c>: frames with the beam on and no object.</summary>
    public string? FlatPath { get; init; }

    /// <summary><c>--dark</c>: frames with the beam off.</summary>
    public string? DarkPath { get; init; }

    /// <summary><c>--air</c>: cells that the object never covers.</summary>
    public Range? AirColumns { get; init; }

    /// <summary><c>--stripes remove|keep</c>.</summary>
    public bool? RemoveStripes { get; init; }

    /// <summary>Given views and cells, the acquisition and name of a model made for that shape, if there is one.</summary>
    public Func<int, int, (Acquisition Acquisition, string Name)?>? KnownShape { get; init; }

    /// <summary>The first of the flags that only intensities can take, if any is given.</summary>
    public string? IntensityFlag =>
        FlatPath is not null ? "--flat" : DarkPath is not null ? "--dark" : AirColumns is not null ? "--air" : null;

    /// <summary>Two flags that cannot both be obeyed, if there are any.</summary>
    public (string, string)? Conflict() => this switch
    {
        { AnglesPath: not null, ArcDegrees: not null } => ("--angles", "--arc"),
        { Center: not null, FindCenter: true } => ("--center auto", "--center with a number"),
        { Kind: DataKind.LineIntegrals or DataKind.Counts, IntensityFlag: { } flag } => ("--kind", flag),
        { Kind: DataKind.LineIntegrals, Photons: not null } => ("--kind", "--photons"),
        { Kind: DataKind.LineIntegrals or DataKind.Intensities, Attenuation: not null } => ("--kind", "--attenuation"),
        { Attenuation: not null, IntensityFlag: { } flag } => ("--attenuation", flag),
        { Photons: not null, FlatPath: not null } => ("--photons", "--flat"),
        _ => null,
    };
}
