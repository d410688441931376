namespace LearnedGradient.IO;

/// <summary>
/// A way to reconstruct, with its settings. Those left out get a default in a reconstruction, and are tuned in an evaluation.
/// </summary>
public abstract record Method
{
    private protected Method()
    {
    }

    /// <summary>Its name in tables.</summary>
    public abstract string Name { get; }

    /// <summary>Its share of an evaluation's time, roughly, beside the other methods'.</summary>
    internal virtual double Effort => 1;

    /// <summary>The memory that a slice takes, for each of its pixels or of its sinogram's values, whichever are more.</summary>
    internal abstract int BytesPerPixel { get; }

    /// <summary>Whether it fits its image to the data, so that a bad fit means something.</summary>
    internal virtual bool FitsData => true;

    /// <summary>The files that it reads.</summary>
    internal virtual string?[] Inputs => [];

    /// <summary>Adds what the method knows of the scan that it is meant for.</summary>
    internal virtual ScanOptions Complete(ScanOptions options) => options;

    /// <summary>The same method with the best of the settings that were left out.</summary>
    internal virtual Method Tune(Trial trial, Action<double, string> report) => this;

    /// <summary>Sets up for a scan, of which <paramref name="sample"/> reads a typical <c>[view, detector]</c>.</summary>
    internal abstract PreparedMethod Prepare(
        Acquisition acquisition, ReconstructionSettings settings, Func<Tensor> sample, JobContext context);

    /// <summary>The same for a cone scan and its <see cref="ConeSample"/>.</summary>
    internal abstract PreparedCone Prepare(ConeSafeguard guard, Tensor sample, JobContext context);
}

/// <summary>A method that is ready for any slab of a cone scan.</summary>
/// <param name="For">From a slab, and what to tell the share of it that is done, to what does the work.</param>
/// <param name="Cost">The memory that it takes.</param>
/// <param name="Settings">For people.</param>
/// <param name="Resource">What is freed after the work.</param>
internal sealed record PreparedCone(
    Func<ConeBeam, Action<double>?, IReconstructor> For, SlabCost Cost, string Settings, IDisposable? Resource = null)
    : IDisposable
{
    public void Dispose() => Resource?.Dispose();
}

/// <summary>A method that is ready to run.</summary>
/// <param name="Reconstructor">Does the work.</param>
/// <param name="Settings">For people.</param>
/// <param name="Resource">What is freed after the work.</param>
internal sealed record PreparedMethod(
    IGuardedReconstructor Reconstructor, string Settings, IDisposable? Resource = null) : IDisposable
{
    /// <summary>Shows the iterates for one sinogram, if the method has few enough.</summary>
    public Action<Tensor, Action<Tensor>>? Trace { get; init; }

    public void Dispose() => Resource?.Dispose();
}
