namespace LearnedGradient.IO;

/// <summary>Settles whether the slices of a stack are neighbours in one object.</summary>
internal static class NeighbourResolver
{
    public static bool Resolve(CorrectionContext scan)
    {
        if (scan.Geometry!.Volume is not null && scan.Options.SeparateSlices)
        {
            throw scan.Notes.Error(
                "The rays of this scan pass from slice to slice, so ScanOptions.SeparateSlices cannot apply.",
                "Leave it out; or give ScanOptions.Beam = Fan, if each row is a fan of its own.");
        }

        if (scan.Geometry.Volume is not null || scan.Raw.Chosen.Count < Neighbourhood.MinSlices)
            return false;

        Extent chosen = scan.Raw.Chosen;
        Func<int, Sinogram> rows = (scan with { Steps = [.. scan.Steps.Where(step => step.ChangesSample)] }).Probe();
        (bool areNeighbours, string reason) =
            scan.Options.SeparateSlices ? (false, "from ScanOptions.SeparateSlices")
            : scan.Options.AsVolume ? (true, "from ScanOptions.AsVolume")
            : scan.AreProjections ? (true, "the rows of projections; ScanOptions.SeparateSlices separates them")
            : SliceLikeness.AreNeighbours(row => rows(chosen.First + row), chosen.Count)
                ? (true, "each is much like the next; ScanOptions.SeparateSlices separates them")
            : (false, "nothing continues from one to the next; ScanOptions.AsVolume joins them");
        scan.Notes.Record("Slices", areNeighbours ? "neighbours in one object" : "separate", reason);
        return areNeighbours;
    }
}
