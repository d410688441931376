namespace LearnedGradient;

/// <summary>Trials whose one case is the scan of a volume, <c>[detector row, view, cell]</c>.</summary>
internal static class VolumeTrial
{
    public static Trial WithTruth(VolumeSystem system, Tensor data, Tensor truth)
    {
        var only = TrialCase.WithTruth(data, truth);
        return new(system.Sampled(rows => data.Pick(rows, 0)), 1, _ => only);
    }

    /// <summary>
    /// As <see cref="Trial.HoldingOut"/>, on the detector rows whose rays stay within the volume's slices. The methods are given
    /// the problem that the safeguard poses, so that all of the object is there to predict the views.
    /// </summary>
    public static Trial HoldingOut(VolumeSystem system, int k, Tensor data)
    {
        (int[] shown, int[] hidden) = Trial.Split(system.Geometry.ViewCount, k);
        SystemModel all = system.Sampled(rows => data.Pick(rows, 0)), kept = all.WithViews(shown);
        var guard = new Safeguard(kept, kept.Sample!, Flaws.All & ~system.Settings.Ignore);
        var posed =
            (VolumeSystem)guard.Posed with { Settings = system.Settings with { Ignore = ~Flaws.Sign | system.Settings.Ignore } };

        VectorGeometry others = system.Geometry.Coarser(posed.Geometry.Volume.Slice, 1, 1).Part(someViews: hidden);
        Tensor counted = RowsWithinVolume(others).to(data.device);
        Tensor measured = guard.Signed(system.Slice.LineIntegrals(data.Pick(hidden, 1))) * counted;
        LinearOperator predict = new VolumeTransform(others);
        if (others.Orbit.IsLevel)
            predict = new DiskMask(others.Volume, others.Volume.Slice.InscribedRadius + system.Eccentricity).Then(predict);

        Algorithm reference = all.HasFbp ? FbpReconstructor.AlgorithmFor(FbpFilter.Hann, 1) : TvReconstructor.AlgorithmFor(new());
        Tensor complete = new GuardedReconstructor(all, reference).Reconstruct(data);
        var only = new TrialCase(guard.Complete(data.Pick(shown, 1)), complete, Judge) { Complete = WithDetail };
        return new(posed, 1, _ => only) { Restore = guard.Restore };

        Score Judge(Tensor volume) => Norm(measured) is > 0 and var size
            ? new Score(null, null, Norm(predict.Apply(volume).mul_(counted).sub_(measured)) / size)
            : Score.None;

        Score WithDetail(Tensor volume, Score score)
        {
            if (!system.SeesAllOfSlice || score == Score.None)
                return score;

            SystemModel unseen = all.WithViews(hidden);
            Tensor fbp = new GuardedReconstructor(unseen, FbpReconstructor.AlgorithmFor(FbpFilter.RamLak, 1))
                .Reconstruct(data.Pick(hidden, 1));
            return score with
            {
                ConfirmedDetail = DetailCheck.Confirmed(Middle(guard.Restore(volume)), Middle(fbp), unseen.Slice.Geometry),
            };

            // Near the middle, FDK is most like the FBP of a slice.
            static Tensor Middle(Tensor slices) => Trial.MiddleSlices(slices, most: 8);
        }

        static double Norm(Tensor values) => Math.Sqrt(values.square().SumEach().ToFloats().Sum(row => (double)row));
    }

    /// <summary>1 for each row of each view whose rays meet no slice beyond the volume, as <c>[row, view, 1]</c>.</summary>
    private static Tensor RowsWithinVolume(VectorGeometry geometry)
    {
        float[] counted =
        [
            .. from row in Enumerable.Range(0, geometry.DetectorRows)
               from view in geometry.Views
               let met = geometry.SlicesMet(view, geometry.Detector.Part(Extent.Of(row, 1), new(0, geometry.DetectorColumns)))
               select met.First >= 0 && met.End <= geometry.Volume.Slices ? 1f : 0,
        ];
        return counted.Contains(1)
            ? Tensors.From(counted, geometry.DetectorRows, geometry.ViewCount, 1)
            : throw new ArgumentException(
            "Every detector row sees beyond the volume, so none can be predicted. Choose more slices.");
    }
}
