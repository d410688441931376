namespace LearnedGradient.IO;

/// <summary>The unit of a list of angles.</summary>
public enum AngleUnit
{
    /// <summary>360 to a turn.</summary>
    Degrees,

    /// <summary>2π to a turn.</summary>
    Radians,
}

/// <summary>What the values of a scan are.</summary>
public enum DataKind
{
    /// <summary>Ready to reconstruct.</summary>
    LineIntegrals,

    /// <summary>Raw readings or transmission, to be normalised and taken the negative log of.</summary>
    Intensities,

    /// <summary>Photon counts with a known dose, whose noise the methods model.</summary>
    Counts,
}

/// <summary>How the rays run, and so what the slices of a stack are.</summary>
public enum BeamKind
{
    /// <summary>Each is a fan of its own.</summary>
    Fan,

    /// <summary>The rows of one detector, which are reconstructed together.</summary>
    Cone,

    /// <summary>The rays of each view are parallel, whatever distances a file gives.</summary>
    Parallel,
}

/// <summary>The shape of the detector of a fan or a cone.</summary>
public enum DetectorShape
{
    /// <summary>A plane.</summary>
    Flat,

    /// <summary>Each row is an arc about the source, with its spacing measured along the arc.</summary>
    Curved,
}

/// <summary>What to do about stripes in a sinogram, which make rings.</summary>
public enum StripeTreatment
{
    /// <summary>Take them out of the data.</summary>
    Remove,

    /// <summary>Leave the data as they are.</summary>
    Keep,
}

/// <summary>A number that is either given or to be found from the data.</summary>
/// <param name="Value">The number, or null to find it.</param>
public readonly record struct Estimable(double? Value)
{
    /// <summary>Find it from the data.</summary>
    public static Estimable Auto => default;

    /// <inheritdoc/>
    public override string ToString() => Value?.ToString(System.Globalization.CultureInfo.InvariantCulture) ?? "auto";

    /// <summary>The given number.</summary>
    public static implicit operator Estimable(double value) => new(value);
}
