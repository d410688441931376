namespace LearnedGradient.IO;

/// <summary>The unit of a list of angles.</summary>
public enum AngleUnit
{
    /// <summary>Degrees, of which a full turn has 360.</summary>
    Degrees,

    /// <summary>Radians, of which a full turn has 2π.</summary>
    Radians,
}

/// <summary>What the values of a scan are.</summary>
public enum DataKind
{
    /// <summary>Line integrals of the attenuation, which are ready to reconstruct.</summary>
    LineIntegrals,

    /// <summary>Raw readings or transmission, which still need the flat-field correction and the negative logarithm.</summary>
    Intensities,

    /// <summary>Photon counts with a known dose, whose noise the methods model.</summary>
    Counts,
}

/// <summary>The shape of the beam, which decides what the slices of a stack are.</summary>
public enum BeamKind
{
    /// <summary>Each slice is a fan-beam scan of its own.</summary>
    Fan,

    /// <summary>The slices are the rows of one cone beam's detector, and are reconstructed together.</summary>
    Cone,

    /// <summary>The rays of each view are parallel, whatever distances a file gives.</summary>
    Parallel,
}

/// <summary>The shape of the detector of a fan or cone beam.</summary>
public enum DetectorShape
{
    /// <summary>A flat panel.</summary>
    Flat,

    /// <summary>Each row is an arc about the source, with its spacing measured along the arc.</summary>
    Curved,
}

/// <summary>What to do about stripes in a sinogram, which become ring artifacts in the image.</summary>
public enum StripeTreatment
{
    /// <summary>Remove the stripes from the data.</summary>
    Remove,

    /// <summary>Leave the data as they are.</summary>
    Keep,
}

/// <summary>A number that is either given or to be found from the data.</summary>
/// <param name="Value">The number, or null to find it.</param>
public readonly record struct Estimable(double? Value)
{
    /// <summary>Asks for the number to be found from the data.</summary>
    public static Estimable Auto => default;

    /// <inheritdoc/>
    public override string ToString() => Value?.ToString(System.Globalization.CultureInfo.InvariantCulture) ?? "auto";

    /// <summary>Wraps a given number.</summary>
    public static implicit operator Estimable(double value) => new(value);
}
