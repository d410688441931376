namespace LearnedGradient.IO;

/// <summary>One part of a slice by FBP, at the rotation centre that was used and at others around it.</summary>
internal static class TrialCenters
{
    private const int LeastSide = 48, MostSide = 128;

    // In cells, or in pixels if those are wider.
    private static readonly int[] Offsets = [-5, -2, -1, 0, 1, 2, 5];

    /// <summary>Null where vectors place the views, and there is no centre to give.</summary>
    public static Section? Show(SliceStudy study, double? givenStep = null)
    {
        if (!study.Scan.HasCenter)
            return null;

        (ScanGeometry geometry, ImageGrid grid) = (study.System.Slice.Geometry, study.System.Slice.Geometry.Image);
        int side = Math.Clamp(Math.Max(grid.Rows, grid.Columns) / 4, LeastSide, MostSide);
        side = Math.Min(side, Math.Min(grid.Rows, grid.Columns));
        (int top, int left) = RichestInEdges(study.Image, geometry, side);

        // A grid is centred on the axis, so this is the smallest that holds the part.
        (int above, int beside) = (Math.Min(top, grid.Rows - side - top), Math.Min(left, grid.Columns - side - left));
        var around = new ImageGrid(grid.Rows - 2 * above, grid.Columns - 2 * beside, grid.PixelSize);
        double step = givenStep ?? Math.Max(1, Math.Round(grid.PixelSize / geometry.SpacingAtAxis));
        Figure[] trials = [.. Offsets.Select(Trial)];
        return new Section(
            "Trial centers",
            $"FBP of rows {top} to {top + side - 1} and columns {left} to {left + side - 1}, which are richest in edges.",
            new Panel(
                "A wrong center doubles edges and draws points into arcs, so if another picture is cleaner than the framed " +
                "one, run again with its value.",
                trials)
            { IsLinked = true, Window = DisplayWindow.Fit(trials.First(trial => trial.IsMarked).Picture.Values) });

        Figure Trial(int offset)
        {
            double center = geometry.Detector.Center + offset * step;
            var detector = new Detector(geometry.Detector.Count, geometry.Detector.Spacing, center);
            (Picture image, _) = study.Reconstruct(new FbpMethod(), study.System.WithDetector(detector).WithGrid(around));
            float[] part = [.. Enumerable.Range(top - above, side)
                .SelectMany(row => new ArraySegment<float>(image.Values, row * image.Columns + left - beside, side))];
            string label = FormattableString.Invariant($"ScanOptions.Center = {study.Scan.CenterOption(center):0.##}");
            return new Figure(label, new Picture(part, side, side)) { IsMarked = offset == 0, Axes = null };
        }
    }

    /// <summary>The corner of the square in which a wrong centre shows best.</summary>
    private static (int Top, int Left) RichestInEdges(Picture picture, ScanGeometry geometry, int side)
    {
        if (side < LeastSide)
            return ((picture.Rows - side) / 2, (picture.Columns - side) / 2);

        // Blurred, so that noise does not count; and without the rim of the field, which is no edge of the object.
        using DisposeScope scope = NewDisposeScope();
        Tensor image = GaussianBlur.Blur(Tensors.From(picture.Values, 1, picture.Rows, picture.Columns), 1.5);
        image /= image.abs().max().clamp_min(1e-30);
        Tensor down = image.diff(1, 1, image.narrow(1, 0, 1)), across = image.diff(1, 2, image.narrow(2, 0, 1));
        Tensor edges = new DiskMask(geometry.Image, 0.9 * geometry.FieldOfView).Apply(down.square() + across.square());

        // Only the middle of a square counts, so that its edges have room to spread.
        int margin = side / 6, stride = side / 8;
        edges = edges.narrow(1, margin, picture.Rows - 2 * margin).narrow(2, margin, picture.Columns - 2 * margin);
        Tensor scores = nn.functional.avg_pool2d(edges, side - 2 * margin, stride);
        (long row, long column) = Math.DivRem(scores.argmax().item<long>(), scores.size(2));
        return ((int)row * stride, (int)column * stride);
    }
}
