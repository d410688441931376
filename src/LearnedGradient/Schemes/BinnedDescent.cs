namespace LearnedGradient;

/// <summary>
/// Runs <see cref="PyramidDescent"/> on each slice or volume only down to the finest level that its data support.
/// </summary>
internal static class BinnedDescent
{
    public static Tensor Run(IPyramidScheme scheme, InverseProblem problem, Tensor data, Observer? observe, bool isFinal)
    {
        if (problem.Levels is not { } levels || levels(1) is not { SupportedScale: { } supported } full)
            return PyramidDescent.Run(scheme, problem, data, observe, isFinal);

        ProblemLevel coarsest = levels(scheme.Scales[0]);
        if (full.Volume is { Sample: var sample })
            return Solve(data, Binning(sample.narrow(0, sample.size(0) / 2, 1)), observe);

        Tensor[] slices = [.. data.unbind().Select(slice => slice.unsqueeze(0))];
        int[] bins = [.. slices.Select(Binning)];
        return bins.All(bin => bin == bins[0])
            ? Solve(data, bins[0], observe)
            : cat([.. slices.Select((slice, item) => Solve(slice, bins[item], item == 0 ? observe : null))]);

        int Binning(Tensor row)
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor amplitude = coarsest.Amplitude is { } known
                ? row.new_full([1], known)
                : Pyramids.Amplitude(coarsest.Inverse.Apply(coarsest.Restrict.Apply(row.detach())).unsqueeze(0));
            return supported(full.Restrict.Apply(row.detach()) / amplitude);
        }

        Tensor Solve(Tensor batch, int bin, Observer? observer)
        {
            InverseProblem binned = problem with { Levels = scale => levels(bin * scale) };
            Tensor images = PyramidDescent.Run(scheme, binned, batch, observer, isFinal);
            return bin == 1 ? images : full.WithinSupport(levels(bin).Enlarge!(images));
        }
    }
}
