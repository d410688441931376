namespace LearnedGradient;

/// <summary>Runs <see cref="PyramidDescent"/> on each lone slice only down to the finest level that its data support.</summary>
internal static class BinnedDescent
{
    public static Tensor Run(IPyramidScheme scheme, InverseProblem problem, Tensor data, Observer? observe)
    {
        // Networks for volumes have learned from blurred scans, and know no slices that are much thinner than a pixel.
        if (problem.Levels is not { } levels
            || levels(scheme.Scales[0]) is not { SupportedScale: not null } coarsest
            || (coarsest.Volume is not null && data.size(0) > 1))
        {
            return PyramidDescent.Run(scheme, problem, data, observe);
        }

        ProblemLevel full = levels(1);
        Tensor[] slices = [.. data.unbind().Select(slice => slice.unsqueeze(0))];
        int[] bins = [.. slices.Select(Binning)];
        return bins.All(bin => bin == bins[0])
            ? Solve(data, bins[0], observe)
            : cat([.. slices.Select((slice, item) => Solve(slice, bins[item], item == 0 ? observe : null))]);

        int Binning(Tensor slice)
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor guess = coarsest.Inverse.Apply(coarsest.Restrict.Apply(slice.detach()));
            Tensor amplitude = Pyramids.Amplitude(guess.unsqueeze(0));
            return full.SupportedScale!(full.Restrict.Apply(slice.detach()) / amplitude);
        }

        Tensor Solve(Tensor batch, int bin, Observer? observer)
        {
            Tensor images = PyramidDescent.Run(scheme, problem with { Levels = scale => levels(bin * scale) }, batch, observer);
            if (bin == 1)
                return images;

            images = levels(bin).Enlarge!(images);
            return full.Support?.Apply(images) ?? images;
        }
    }
}
