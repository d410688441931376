namespace LearnedGradient;

/// <summary>Trials whose one case is a cone scan <c>[detector row, view, cell]</c> of line integrals.</summary>
internal static class ConeTrial
{
    /// <summary>Scores the volume as a whole: as one image, with its slices laid end to end.</summary>
    public static Trial WithTruth(ConeBeam cone, Tensor data, Tensor truth, Flaws guarded)
    {
        var guard = new ConeSafeguard(cone, ConeSample.Of(data), guarded, fitsData: true);
        Func<Tensor, Score> judge = TrialCase.WithTruth(data, truth.flatten(0, 1)).Judge;
        return Of(guard, new TrialCase(guard.Complete(data), truth, volume => judge(guard.Cut(volume).flatten(0, 1))));
    }

    /// <summary>As <see cref="Trial.HoldingOut"/>, on the detector rows whose rays stay within the volume's slices.</summary>
    public static Trial HoldingOut(ConeBeam cone, int k, Tensor data, Flaws guarded)
    {
        Require.InRange(k, 2, Math.Max(2, cone.Angles.Count - 1), "hold-out step");
        ILookup<bool, long> views = Enumerable.Range(0, cone.Angles.Count).ToLookup(view => view % k == 0, view => (long)view);
        Tensor kept = Select(kept: true);
        var guard = new ConeSafeguard(cone.With(AnglesOf(kept: true)), ConeSample.Of(kept), guarded, fitsData: true);
        ConeBeam others = cone.With(AnglesOf(kept: false), volume: guard.Geometry.Volume);
        int[] rows = [.. Enumerable.Range(0, cone.Detector.Rows).Where(row => others.Row(row) is not null)];
        if (rows.Length == 0)
        {
            throw new ArgumentException(
                "Every detector row sees beyond the volume, so none can be predicted. Choose more slices.");
        }

        ImageGrid grid = others.Volume.Slice;
        var circle = new DiskMask(grid, grid.InscribedRadius);
        var predict = new ConeTransform(others.With(detector: cone.Detector.Part(new(rows[0], rows[^1] + 1))));
        Tensor measured = guard.Signed(Select(kept: false).narrow(0, rows[0], rows[^1] + 1 - rows[0]));
        Tensor reference =
            new FdkReconstructor(guard.Geometry.With(cone.Angles), FbpFilter.Hann).Reconstruct(guard.Complete(data));
        return Of(guard, new TrialCase(guard.Complete(kept), guard.Cut(reference), volume =>
            Norm(measured) is > 0 and var size
                ? new Score(null, null, Norm(predict.Apply(circle.Apply(volume)) - measured) / size)
                : Score.None));

        Angles AnglesOf(bool kept) => Angles.FromDegrees(views[kept].Select(view => cone.Angles[(int)view]));

        Tensor Select(bool kept) => data.index_select(1, tensor(views[kept].ToArray(), device: data.device));

        static double Norm(Tensor values) => Math.Sqrt(values.square().SumEach().ToFloats().Sum(row => (double)row));
    }

    private static Trial Of(ConeSafeguard guard, TrialCase only) =>
        new(new Acquisition(guard.Geometry.Fan), 1, _ => only) { Cone = guard };
}
