namespace LearnedGradient;

/// <summary>How a sinogram was measured: all that a geometry file holds.</summary>
/// <param name="Geometry">Where the rays pass.</param>
/// <param name="Counts">The dose, if the sinogram holds photon counts; null if it holds line integrals.</param>
public sealed record Acquisition(ScanGeometry Geometry, PhotonCounts? Counts = null)
{
    /// <summary>The cells that were measured, if the others are estimates and so show no noise.</summary>
    internal Extent? MeasuredCells { get; init; }
}

/// <summary>Data that are Poisson counts with the mean <c>Photons * exp(-Attenuation * line integral)</c>.</summary>
public sealed record PhotonCounts
{
    /// <summary>Describes the counts.</summary>
    /// <exception cref="ArgumentException">A value is not positive.</exception>
    public PhotonCounts(double photons, double attenuation)
    {
        Photons = Require.Positive(photons, "number of photons");
        Attenuation = Require.Positive(attenuation, "attenuation");
    }

    /// <summary>I0, the mean count of an unattenuated ray.</summary>
    public double Photons { get; }

    /// <summary>The attenuation of an image value of 1, per length unit: 0.02 per mm for water.</summary>
    public double Attenuation { get; }
}
