using Microsoft.ML;
using Microsoft.ML.Data;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A sample as ML.NET reads it. ML.NET's own loaders would emit code by reflection, which slows every start.
/// </summary>
internal sealed class SampleView : IDataView
{
    public const string WeightColumn = "Weight";
    private readonly byte[][] _codes;
    private readonly Sample _sample;

    public SampleView(BoosterInput[] inputs, Sample sample)
    {
        _sample = sample;
        _codes = Array.ConvertAll(inputs, input =>
        {
            var codes = new byte[sample.Count];
            input.Recode(sample.Rows, 0, codes);
            return codes;
        });
        var schema = new DataViewSchema.Builder();
        schema.AddColumn("Features", new VectorDataViewType(NumberDataViewType.Single, inputs.Length));
        schema.AddColumn("Label", NumberDataViewType.Single);
        schema.AddColumn(WeightColumn, NumberDataViewType.Single);
        Schema = schema.ToSchema();
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => _sample.Count;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded,
        int n,
        Random? rand = null
    ) => [new Cursor(this)];

    private sealed class Cursor(SampleView view) : DataViewRowCursor
    {
        private int _row = -1;

        public override long Position => _row;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override bool MoveNext() => ++_row < view._sample.Count;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref id) => id = new DataViewRowId((ulong)_row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            (ValueGetter<TValue>)(
                column.Index switch
                {
                    0 => (Delegate)new ValueGetter<VBuffer<float>>(Features),
                    1 => new ValueGetter<float>((ref value) => value = view._sample.Target[_row]),
                    _ => new ValueGetter<float>((ref value) => value = view._sample.Weight[_row]),
                }
            );

        private void Features(ref VBuffer<float> features)
        {
            var codes = view._codes;
            var editor = VBufferEditor.Create(ref features, codes.Length);
            for (var input = 0; input < codes.Length; input++)
                editor.Values[input] = codes[input][_row];
            features = editor.Commit();
        }
    }
}
