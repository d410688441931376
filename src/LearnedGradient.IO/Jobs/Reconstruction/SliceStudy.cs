namespace LearnedGradient.IO;

/// <summary>
/// The slice that a report looks into. It is reconstructed anew, since another rank or an earlier run may have had it. Its
/// tensors last as long as the caller's scope. Of a cone scan it is the fan in the plane of the source.
/// </summary>
internal sealed class SliceStudy
{
    /// <summary>The longest side of the result on the page, and of the pictures that explain it.</summary>
    public const int ResultSide = 2048, OtherSide = 768;

    private readonly JobContext quiet;
    private readonly ReconstructionSettings settings;
    private readonly Picture residual;

    public SliceStudy(Scan scan, Method method, JobContext context)
    {
        (Scan, Method, Slice) = (scan, method, scan.SliceCount / 2);
        settings = new ReconstructionSettings { Ignore = scan.Options.Ignore ?? Flaws.None };
        quiet = context with { OnFinding = null, OnWarning = null, Cluster = ICluster.Alone };
        Data = scan.Cone is { } cone
            ? Tensors.From(RowBands.Central(scan.ReadSinogram, cone.Detector).Values, 1, scan.Shape.Rows, scan.Shape.Columns)
            : scan.Read(Slice);
        Picture? unexplained = null;
        Image = Reconstruct(method, Geometry, Data, outcome => unexplained = ResidualOf(outcome)).Image;
        residual = unexplained!;
    }

    public Scan Scan { get; }

    public Method Method { get; }

    public int Slice { get; }

    /// <summary>Its sinogram, as a batch of one on the CPU.</summary>
    public Tensor Data { get; }

    public Picture Image { get; }

    public ScanGeometry Geometry => Scan.Acquisition.Geometry;

    /// <summary>Runs a method without a word to the user, and gives its settings too. The report can be cancelled here.</summary>
    public (Picture Image, string Settings) Reconstruct(
        Method method, ScanGeometry geometry, Tensor data, Action<SliceOutcome>? inspect = null)
    {
        quiet.Report(1, "report");
        using DisposeScope scope = NewDisposeScope();
        Acquisition acquisition = Scan.Acquisition with { Geometry = geometry };
        using PreparedMethod prepared = method.Prepare(acquisition, settings, () => data[0], quiet);
        return (Picture.Of(prepared.Reconstructor.Reconstruct(data.to(quiet.Hardware), inspect)[0]), prepared.Settings);
    }

    public Section AgainstFbp(DisplayWindow window)
    {
        // FBP is set against itself with another filter.
        FbpFilter other = Method is FbpMethod { Filter: not FbpFilter.RamLak } ? FbpFilter.RamLak : FbpFilter.Hann;
        (Picture rival, string filter) = Reconstruct(new FbpMethod { Filter = other }, Geometry, Data);
        var figure = new Figure($"Result ({Method.Name})", Image) { Rival = new Figure($"FBP ({filter})", rival) };
        string which =
            Scan.Cone is not null ? "All but the three cuts show the plane of the source, reconstructed by itself as a fan. "
            : Scan.SliceCount > 1 ? $"Slice {Slice} of the result's {Scan.SliceCount}, counted from 0. "
            : "";
        string caption = Method is FbpMethod
            ? "Slide the divider to weigh the sharpness of each filter against its noise."
            : "Slide the divider: FBP is noisier but assumes nothing, so doubt any detail of which it shows no trace.";
        return new Section(
            "The result against FBP",
            $"{which}In any picture, double-click or use Ctrl and the wheel to zoom, drag to pan, and point to read values.",
            new Panel(caption, figure.Within(ResultSide)) { Window = window });
    }

    public Section Residual()
    {
        Picture sinogram = Picture.Of(Scan.Acquisition.LineIntegrals(Data)[0]);
        double share = Spans.Norm<float>(residual.Values) / Spans.Norm<float>(sinogram.Values);
        return new Section(
            "The sinogram and its residual",
            $"Line integrals after all repairs, with {Wording.Count(sinogram.Rows, "view")} running down and the cells across." +
            (double.IsFinite(share) ? $" The residual is {100 * share:0.#}% of their size, and has its own window." : ""),
            new Panel(
                "Each point of the object traces a smooth wave, so look for jumps, ragged edges and straight lines.",
                Shown("Sinogram", sinogram)),
            new Panel(
                "Noise and thin traces of sharp edges are normal; broad waves point to the geometry, vertical lines to bad " +
                "cells, and horizontal ones to views that moved.",
                Shown("Measured less the result's projections", residual))
            { IsSigned = true });

        static Figure Shown(string label, Picture picture) =>
            new Figure(label, picture) { Aspect = 0.75, Axes = ("view", "cell") }.Within(OtherSide);
    }

    /// <summary>Of the whole problem that the method solved, so that what a crop leaves out is not taken for a misfit.</summary>
    private Picture ResidualOf(SliceOutcome outcome)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor measured = outcome.Acquisition.LineIntegrals(outcome.Data), image = outcome.Image;
        ScanGeometry solved = outcome.Acquisition.Geometry;
        if (Method is FbpMethod fbp)
        {
            // FBP works out only the pixels that are asked for, and those beyond the detector's field mean nothing.
            solved = solved.With(image: WholeGrid.For(solved, new Shadow(measured.ToFloats(), solved)));
            image = new FilteredBackProjection(solved, fbp.Filter, fbp.Cutoff ?? 1).Apply(measured);
            image = new DiskMask(solved.Image, solved.FieldOfView).Apply(image);
        }

        // A truncated scan was given more cells at both ends.
        int added = (int)Math.Round(solved.Detector.Center - Geometry.Detector.Center);
        return Picture.Of((measured - new RayTransform(solved).Apply(image))[0].narrow(1, added, Geometry.Detector.Count));
    }
}
