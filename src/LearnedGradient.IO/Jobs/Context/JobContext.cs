using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

/// <summary>The progress of a job.</summary>
/// <param name="Fraction">The fraction that is done, from 0 to 1.</param>
/// <param name="Status">What it is doing.</param>
public readonly record struct JobProgress(double Fraction, string Status);

/// <summary>Where a job runs, and how it talks to its caller. Every call comes on the caller's own thread.</summary>
public sealed record JobContext
{
    /// <summary>The device to compute on; by default the CPU.</summary>
    public Device? Device { get; init; }

    /// <summary>The processes that share a reconstruction's slices or a training's batches.</summary>
    public ICluster Cluster { get; init; } = ICluster.Alone;

    /// <summary>Receives the job's progress.</summary>
    public IProgress<JobProgress>? Progress { get; init; }

    /// <summary>Receives each finding as it is made: what was understood, chosen or corrected.</summary>
    public Action<Finding>? OnFinding { get; init; }

    /// <summary>Receives each warning: what may spoil the result, with the remedy.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>
    /// Receives values for programs, by stable names: a scan's "shape", "voxel_size", "length_unit", "center" and "geometry".
    /// </summary>
    public Action<string, JsonNode?>? OnValue { get; init; }

    /// <summary>Rewrites the messages in a report, so that they name options as the caller's users know them.</summary>
    public Func<string, string>? Reword { get; init; }

    /// <summary>
    /// Ends the job with an <see cref="OperationCanceledException"/> after the current step. No output is left half written.
    /// </summary>
    public CancellationToken Cancellation { get; init; }

    internal Device Hardware => Device ?? CPU;

    internal void Tell(string topic, string text) => OnFinding?.Invoke(new Finding(topic, text));

    internal void Tell(IEnumerable<Finding> findings, params IEnumerable<string> warnings)
    {
        foreach (Finding finding in findings)
            OnFinding?.Invoke(finding);
        foreach (string warning in warnings)
            Warn(warning);
    }

    internal void Warn(string warning) => OnWarning?.Invoke(warning);

    /// <summary>Also the place where a job is cancelled.</summary>
    internal void Report(double fraction, string status)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress?.Report(new JobProgress(fraction, status));
    }

    /// <summary>Opens a scan, and tells what was understood; if it is to be checked, as far as that stands the check.</summary>
    internal Scan Open(string path, ScanOptions? options, long? readingBudget = null, bool check = false) =>
        Decoding.HandOver(Scan.Open(path, options, readingBudget), scan =>
    {
        Tell(check ? scan.Check(Cancellation).Revised(scan.Findings) : scan.Findings, scan.Warnings);
        return scan;
    });

    /// <summary>Lists CT images, and tells which were skipped.</summary>
    internal CtImages OpenImages(string path)
    {
        var images = CtImages.Open(path);
        Tell([], images.Warnings);
        return images;
    }
}
