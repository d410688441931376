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

    /// <summary>Its part of an evaluation's time, roughly, beside the other methods'.</summary>
    internal virtual double Effort => 1;

    /// <summary>Whether it fits its image to the data, so that a bad fit means something.</summary>
    internal virtual bool FitsData => true;

    /// <summary>The files that it reads.</summary>
    internal virtual string?[] Inputs => [];

    /// <summary>Adds what the method knows of the scan that it is meant for.</summary>
    internal virtual ScanOptions Complete(ScanOptions options) => options;

    /// <summary>The same method with the best of the settings that were left out.</summary>
    internal virtual Method Tune(Trial trial, Action<double, string> report) => this;

    /// <summary>Sets up for a scan. The result lasts as long as the caller's scope.</summary>
    /// <param name="system">The scan, with its sample if it needs one.</param>
    /// <param name="typical">Reads a typical sinogram, where the system has no sample.</param>
    /// <param name="context">Told of the choices.</param>
    internal abstract PreparedMethod Prepare(SystemModel system, Func<Tensor> typical, JobContext context);
}

/// <summary>A method that is ready for any block of a scan.</summary>
/// <param name="Reconstructor">Does the work.</param>
/// <param name="Settings">For people.</param>
/// <param name="Resource">What is freed after the work.</param>
internal sealed record PreparedMethod(GuardedReconstructor Reconstructor, string Settings, IDisposable? Resource = null)
    : IDisposable
{
    public void Dispose() => Resource?.Dispose();
}
