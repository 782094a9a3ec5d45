{{ config(materialized='incremental', unique_key='city') }}

select * from {{ ref('totals') }}
