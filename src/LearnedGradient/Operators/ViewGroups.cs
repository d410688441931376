namespace LearnedGradient;

/// <summary>Some views of a scan, the slices that they concern, and the operator from those slices to those views.</summary>
internal sealed record ViewGroup(int[] Views, Extent Slices, LinearOperator Project);

/// <summary>An operator from volumes to data that is made of one for each group of views. Each view is in one group.</summary>
internal sealed class ViewGroups : LinearOperator
{
    private readonly ViewGroup[] groups;

    private ViewGroups(VectorGeometry geometry, ViewGroup[] groups) =>
        (Domain, Range, this.groups) = (Space.VolumesOf(geometry), Space.ProjectionsOf(geometry), groups);

    public override Space Domain { get; }

    public override Space Range { get; }

    public static LinearOperator Join(VectorGeometry geometry, ViewGroup[] groups) =>
        groups is [var only] && only.Slices.Count == geometry.Volume.Slices ? only.Project : new ViewGroups(geometry, groups);

    protected override Tensor Multiply(Tensor x)
    {
        Tensor data = empty([.. Domain.BatchOf(x), .. Range.Shape], x.dtype, x.device);
        foreach ((int[] views, Extent slices, LinearOperator project) in groups)
        {
            using DisposeScope scope = NewDisposeScope();
            data.index_copy_(
                -2, tensor([.. views.Select(view => (long)view)], device: x.device), project.Apply(x.Part(slices, -3)));
        }

        return data;
    }

    protected override Tensor MultiplyAdjoint(Tensor y)
    {
        Tensor volume = empty([.. Range.BatchOf(y), .. Domain.Shape], y.dtype, y.device);
        _ = volume.IsPlain() ? volume.InParts(volume, (part, _) => part.Clear()) : volume.zero_();
        foreach ((int[] views, Extent slices, LinearOperator project) in groups)
        {
            using DisposeScope scope = NewDisposeScope();
            volume.Part(slices, -3).Plus(project.Adjoint.Apply(y.Pick(views, -2)));
        }

        return volume;
    }
}
