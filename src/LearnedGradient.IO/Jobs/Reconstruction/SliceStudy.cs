namespace LearnedGradient.IO;

/// <summary>
/// The slice that a report looks into. It is reconstructed anew for its residual, since another rank or an earlier run may have
/// had it. Its tensors last as long as the caller's scope.
/// </summary>
internal sealed class SliceStudy
{
    /// <summary>The longest side of the result on the page, and of the pictures that explain it.</summary>
    public const int ResultSide = 2048, OtherSide = 768;

    private readonly JobContext quiet;
    private readonly MemoryBudget budget;
    private readonly Func<int, Sinogram> rows;
    private readonly Picture sinogram, residual;

    /// <param name="scan">The scan.</param>
    /// <param name="method">The method of the run.</param>
    /// <param name="written">The middle slice as the run wrote it, if it did.</param>
    /// <param name="context">That of the run.</param>
    /// <param name="maxMemory">Its limit, if it has one.</param>
    public SliceStudy(Scan scan, Method method, Picture? written, JobContext context, long? maxMemory = null)
    {
        budget = new MemoryBudget(maxMemory);
        (Scan, Method, rows) = (scan, method, RowCache.Around(scan.ReadSinogram, budget.Reading));
        quiet = context with { OnFinding = null, OnWarning = null, Cluster = ICluster.Alone };
        System = scan.System().Sampled(some => scan.Read(some).to(quiet.Hardware));

        // Of the whole problem that the method solved, so that what a crop leaves out is not taken for a misfit.
        Picture? measured = null, unexplained = null;
        Picture anew =
            Reconstruct(method is FbpMethod fbp ? fbp with { ExplainsData = true } : method, System, inspect: outcome =>
        {
            (Tensor row, Tensor predicted) = outcome.Compare(Slice);
            (measured, unexplained) = (Picture.Of(row[0]), Picture.Of((row - predicted)[0]));
        }).Image;
        (sinogram, residual) = (measured!, unexplained!);
        Image = written ?? (method is FbpMethod ? Reconstruct(method, System).Image : anew);
    }

    public Scan Scan { get; }

    public Method Method { get; }

    public SystemModel System { get; }

    /// <summary>The slice of the result.</summary>
    public Picture Image { get; }

    private int Slice => Scan.Slices.First + Scan.Slices.Count / 2;

    /// <summary>Runs a method without a word to the user, and gives its settings too. The report can be cancelled here.</summary>
    /// <param name="method">The method.</param>
    /// <param name="system">The scan, perhaps with another grid or centre.</param>
    /// <param name="views">The views to use; by default all.</param>
    /// <param name="inspect">Shown what the method made.</param>
    public (Picture Image, string Settings) Reconstruct(
        Method method, SystemModel system, int[]? views = null, Action<Outcome>? inspect = null)
    {
        quiet.Report(1, "report");
        using DisposeScope scope = NewDisposeScope();
        using PreparedMethod prepared =
            method.Prepare(views is null ? system : system.WithViews(views), () => Scan.Read([Slice], views, rows)[0], quiet);
        Block block = budget.BlockOf(Scan, Slice, prepared.Reconstructor);
        Tensor data = Scan.Read([.. block.Rows.Indices], [.. block.Views.Indices.Select(view => views?[view] ?? view)], rows);
        return (Picture.Of(prepared.Reconstructor.Reconstruct(block, data.to(quiet.Hardware), inspect)[0]), prepared.Settings);
    }

    public Section AgainstFbp(DisplayWindow window)
    {
        string which = Scan.Slices.Count > 1
            ? $"Slice {Scan.Slices.Count / 2} of the result's {Scan.Slices.Count}, counted from 0. "
            : "";
        string help =
            $"{which}In any picture, double-click or use Ctrl and the wheel to zoom, drag to pan, and point to read values.";
        var figure = new Figure($"Result ({Method.Name})", Image);
        if (!System.HasFbp)
            return new Section(
                "The result",
                help,
                new Panel("These views have no FBP to compare it with.", figure.Within(ResultSide)) { Window = window });

        // FBP is set against itself with another filter.
        FbpFilter other = Method is FbpMethod { Filter: not FbpFilter.RamLak } ? FbpFilter.RamLak : FbpFilter.Hann;
        (Picture rival, string filter) = Reconstruct(new FbpMethod { Filter = other }, System);
        string caption = Method is FbpMethod
            ? "Slide the divider to weigh the sharpness of each filter against its noise."
            : "Slide the divider: FBP is noisier but assumes nothing, so doubt any detail of which it shows no trace.";
        figure = figure with { Rival = new Figure($"FBP ({filter})", rival) };
        return new Section("The result against FBP", help, new Panel(caption, figure.Within(ResultSide)) { Window = window });
    }

    public Section WithErrors(Picture errors, DisplayWindow window)
    {
        // The strongest colour is kept for the worst hundredth of the pixels.
        float worst = errors.Values.Order().ElementAt(errors.Values.Length - 1 - errors.Values.Length / 100);
        Figure tinted = new Figure("Result", Image) { Rival = new Figure("Likely error", errors) { FullTint = worst } };
        return new Section(
            "The likely error",
            $"From {Bootstrap.Draws} simulated scans of the result. Most true errors lie within twice this; a wrong geometry, " +
            "and detail that left no trace in the result, do not show.",
            new Panel(
                $"Right of the divider, the colour is strongest at an error of {worst:G2}. Point to read both values.",
                tinted.Within(ResultSide))
            { Window = window });
    }

    public Section Residual()
    {
        double fraction = Spans.Norm<float>(residual.Values) / Spans.Norm<float>(sinogram.Values);
        return new Section(
            "The sinogram and its residual",
            $"Corrected line integrals, with {Wording.Count(sinogram.Rows, "view")} running down and detector columns across." +
            (double.IsFinite(fraction) ? $" The residual is {100 * fraction:0.#}% of their size, and has its own window." : ""),
            new Panel(
                "Each point of the object traces a smooth wave, so look for jumps, ragged edges and straight lines.",
                Shown("Sinogram", sinogram)),
            new Panel(
                "Noise and thin traces of sharp edges are normal. Broad waves point to a wrong geometry, vertical lines to bad " +
                "detector pixels, which cause ring artifacts, and horizontal lines to jitter.",
                Shown("Measured minus reprojected", residual))
            { IsSigned = true });

        static Figure Shown(string label, Picture picture) =>
            new Figure(label, picture) { Aspect = 0.75, Axes = ("view", "column") }.Within(OtherSide);
    }
}
